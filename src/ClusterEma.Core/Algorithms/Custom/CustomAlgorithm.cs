using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Custom;

/// <summary>Runs a user's <see cref="SearchAlgorithm"/> on an island, and holds it to the contract of <see cref="Algorithm"/>.</summary>
internal sealed class CustomAlgorithm : Algorithm
{
    private readonly string _name;
    private readonly SearchAlgorithm _own;
    private double[] _asked = [];

    private CustomAlgorithm(AlgorithmSetup setup, string name, Func<SearchContext, SearchAlgorithm> create)
        : base(setup)
    {
        _name = name;
        _own = Calling(() => create(new SearchContext(setup, Random))) ?? throw Mistake("was created as null");
    }

    public override Points Asked =>
        new(_asked, Box.Dimension, Box.Dimension, new([.. Enumerable.Range(0, _asked.Length / Box.Dimension)]));

    public static AlgorithmInfo Info(string name, Func<SearchContext, SearchAlgorithm> create) =>
        new(name, "An algorithm of the library's user.", "", [], setup => new CustomAlgorithm(setup, name, create));

    public override void Welcome(Evaluated migrant) =>
        Calling(() => _own.Welcome(new ScoredPoint(migrant.Point, migrant.Fitness.Cost, migrant.Fitness.Violation)));

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Array(ref _asked);
        using var saved = new MemoryStream();
        if (!archive.IsRestoring)
        {
            using var writer = new BinaryWriter(saved);
            _own.Save(writer);
        }

        var state = saved.ToArray();
        archive.Array(ref state);
        if (archive.IsRestoring)
        {
            using var reader = new BinaryReader(new MemoryStream(state));
            _own.Restore(reader);
        }
    }

    protected override void Propose()
    {
        var points = Calling(() => _own.Ask()?.Select(point => point?.ToArray() ?? []).ToList());
        if (points is not { Count: > 0 })
        {
            throw Mistake("asked for no point");
        }

        if (points.Find(point => point.Length != Box.Dimension) is { } misfit)
        {
            throw Mistake($"asked for a point of {misfit.Length} coordinates, but its box has {Box.Dimension}");
        }

        _asked = points.Any(point => point.Any(double.IsNaN))
            ? throw Mistake("asked for a point with NaN in it")
            : [.. points.SelectMany(point => point.Select((x, i) => Box.Clamp(i, x)))];
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var scored = new ScoredPoint[fitness.Length];
        for (var i = 0; i < scored.Length; i++)
        {
            var coordinates = new ArraySegment<double>(_asked, i * Box.Dimension, Box.Dimension);
            scored[i] = new ScoredPoint(coordinates, fitness[i].Cost, fitness[i].Violation);
        }

        Calling(() => _own.Tell(scored));
    }

    private InputException Mistake(string what) => new($"The algorithm '{_name}' {what}.");

    private void Calling(Action call) => Calling(() =>
    {
        call();
        return true;
    });

    // Only a message gets from an island to the caller, so it carries the stack trace.
    private T Calling<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"The algorithm '{_name}' threw {error}", error);
        }
    }
}
