using System.Collections.Concurrent;

namespace ClusterEma.Algorithms;

/// <summary>The value of each of one algorithm's parameters.</summary>
internal sealed class Settings(AlgorithmInfo? algorithm, IReadOnlyDictionary<string, double> chosen)
{
    // A scheduler asks for every search's switch at every stage.
    private readonly ConcurrentDictionary<string, double> _found = new(concurrencyLevel: 1, capacity: 0);

    /// <summary>For a step of the engine that has no parameters.</summary>
    public static Settings None { get; } = new(null, new Dictionary<string, double>());

    public double this[string name] => _found.GetOrAdd(name, static (key, settings) => settings.Find(key), this);

    public Settings With(string name, double value) =>
        new(algorithm, new Dictionary<string, double>(chosen) { [$"{algorithm?.Name}.{name}"] = value });

    public int Population => (int)this["population"];

    /// <summary>For <see cref="Parameter.DerivedPopulation"/>.</summary>
    public int PopulationOr(int derived) => Population == 0 ? derived : Math.Max(4, Population);

    private double Find(string name) =>
        chosen.TryGetValue($"{algorithm?.Name}.{name}", out var value) || chosen.TryGetValue(name, out value)
            ? value
            : (algorithm?.Parameters ?? []).Single(parameter => parameter.Name == name).Default;
}
