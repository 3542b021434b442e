using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>
/// Finds the sizes of variables whose bounds leave them open. It draws points of every order of magnitude, and then changes the best
/// one's variables by factors, where other searches add amounts.
/// </summary>
internal sealed class MagnitudeSearch(AlgorithmSetup setup) : Algorithm(setup)
{
    private const int Batch = 16;
    private const double Scattering = 0.3;

    // The batch, and after it the best point.
    private readonly Rows _points = new(setup.Box, Batch + 1);

    public static SearchInfo Info { get; } = new(
        new SearchName(10, "magnitudes", "magnitudes"),
        SearchInfo.SwitchFor("magnitudes", "Search across orders of magnitude, where bounds are as wide as ±1000."),
        (setup, _) => new MagnitudeSearch(setup))
    {
        Suits = problem => problem.HasWideBounds,
        Opening = (problem, left) => SurrogateSearch.TakesAll(problem) ? 0 : Math.Min(left / 20, 300L * problem.Dimension),
    };

    public override Points Asked => _points.First(Batch);

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        _points.Persist(archive);
    }

    protected override void Propose()
    {
        for (var row = 0; row < Batch; row++)
        {
            if (Progress < Scattering || _points.Fitness[Batch].IsFailed)
            {
                // A quarter stay uniform, since the bounds may be meant as they are.
                _points.Scatter(row, Random);
                if (row % 4 != 0)
                {
                    Magnitudes.Scatter(Box, Random.Uniform(), _points[row], Random);
                }
            }
            else
            {
                _points[Batch].CopyTo(_points[row]);
                Change(_points[row]);
            }
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        for (var row = 0; row < Batch; row++)
        {
            // Ties let it cross a plateau.
            if (!_points.Fitness[Batch].Beats(fitness[row]))
            {
                _points.Set(Batch, _points[row], fitness[row]);
            }
        }
    }

    private void Change(Span<double> point)
    {
        var size = 0.5 * Math.Exp(-4 * Random.Uniform());
        do
        {
            var i = Random.Below(Box.Dimension);
            var (low, high) = (Magnitudes.Compress(Box, i, Box.Lower[i]), Magnitudes.Compress(Box, i, Box.Upper[i]));
            var moved = Magnitudes.Compress(Box, i, point[i]) + (size * (high - low) * Random.Normal());
            point[i] = Magnitudes.Expand(Box, i, moved > low && moved < high ? moved : low + (Random.Uniform() * (high - low)));
        }
        while (Random.Below(2) == 0);
    }
}
