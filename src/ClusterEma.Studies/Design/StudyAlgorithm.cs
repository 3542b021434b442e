using ClusterEma.Algorithms;
using ClusterEma.Input;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Studies.Design;

/// <summary>What a study compares, written as <c>de</c>, <c>ema+de</c> or <c>de:f=0.8:cr=0.5</c>.</summary>
/// <param name="Algorithms">Those that its islands take in turn.</param>
/// <param name="Own">Its own parameters, as they were written.</param>
internal sealed record StudyAlgorithm(AlgorithmInfo[] Algorithms, IReadOnlyDictionary<string, double> Own)
{
    /// <summary>The same for every spelling of it.</summary>
    public string Name => string.Join('+', Algorithms.Select(algorithm => algorithm.Name))
        + string.Concat(Own.OrderBy(own => own.Key, StringComparer.Ordinal).Select(own => $":{own.Key}={Quantities.Text(own.Value)}"));

    /// <summary>1 at first, and higher with every revision of a part that decides its runs.</summary>
    public int Revision => Stamp.EngineRevision + Algorithms.Sum(algorithm => algorithm.Revision - 1 + algorithm.Scheduler.Revision - 1);

    public IEnumerable<string> Keys => Algorithms.SelectMany(algorithm => algorithm.Keys).Select(entry => entry.Key);

    public static StudyAlgorithm Parse(string text)
    {
        var parts = text.Split(':');
        var own = parts.Skip(1).Aggregate(new RunOptions(), RunOptionTable.Find("set").Parse).Parameters;
        var parsed = new StudyAlgorithm(AlgorithmRegistry.Parse(parts[0].Replace('+', ',')), own);
        Planner.CheckParameters(parsed.Algorithms, own);
        return parsed;
    }

    /// <summary>The options of its runs, with those of the study's parameters that it has.</summary>
    public RunOptions OptionsFrom(RunOptions shared)
    {
        var parameters = shared.Parameters.IntersectBy(Keys, parameter => parameter.Key).ToDictionary();

        // Its own are set under the algorithm's name, which no other key overrides.
        foreach (var algorithm in Algorithms)
        {
            foreach (var (key, parameter) in algorithm.Keys.Where(entry => Own.ContainsKey(entry.Key)))
            {
                parameters[$"{algorithm.Name}.{parameter.Name}"] = Own[key];
            }
        }

        return shared with { Algorithm = string.Join(',', Algorithms.Select(algorithm => algorithm.Name)), Parameters = parameters };
    }
}
