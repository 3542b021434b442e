using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Basin hopping (Wales and Doye 1997): one descent after another, each from the best point with a few variables changed, or from a
/// random point. This is also how a descent tries the neighbours of a value on a grid.
/// </summary>
internal sealed class Hopping : Algorithm
{
    private const double FreshStarts = 0.25;

    // The chances that a hop steps along a grid, where there is one, and that it changes one more variable.
    private const double GridHops = 0.7;
    private const double OneMore = 0.6;

    private readonly Sqp _descent;
    private readonly Rows _points;
    private readonly bool _once;
    private readonly int[] _onGrid;
    private long _descentEnd;
    private bool _isStarted;

    /// <param name="setup">Its start is where the first descent begins, if it has one.</param>
    /// <param name="once">Whether it finishes after that descent.</param>
    public Hopping(AlgorithmSetup setup, bool once)
        : base(setup)
    {
        (_descent, _points, _once) = (new Sqp(setup), new Rows(Box, 2), once);
        _onGrid = [.. Enumerable.Range(0, Box.Dimension).Where(i => Box.Step(i) > 0)];
        if (setup.Start is { } start)
        {
            _points.Set(0, start.Point, start.Fitness);
        }
    }

    public override Points Asked => _descent.Asked;

    public override bool IsFinished => _once && _isStarted && _descent.IsFinished;

    public override void Welcome(Evaluated migrant)
    {
        if (!_once && migrant.Fitness.Beats(_points.Fitness[0]))
        {
            _points.Set(0, migrant.Point, migrant.Fitness);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _descentEnd);
        archive.Value(ref _isStarted);
        _points.Persist(archive, 1);
        _descent.Persist(archive);
    }

    protected override void Propose()
    {
        if (_descent.IsFinished || (!_once && Spent >= _descentEnd))
        {
            _points[0].CopyTo(_points[1]);
            var best = _points.Fitness[0];
            if (best.IsFailed || (_isStarted && Random.Uniform() < (best.IsFeasible ? FreshStarts : 2 * FreshStarts)))
            {
                _points.Scatter(1, Random);
            }
            else if (_isStarted)
            {
                Hop(_points[1]);
            }

            // A slow descent is cut off to leave budget for others. The first, which refines the start, may take three times as long.
            _descentEnd = Spent + ((_isStarted ? 1 : 3) * (40L + (3 * Box.Dimension)) * (Box.Dimension + 8));
            _descent.StartAt(_points[1]);
            _isStarted = true;
        }

        _descent.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        for (var i = 0; i < fitness.Length; i++)
        {
            if (fitness[i].Beats(_points.Fitness[0]))
            {
                _points.Set(0, Asked[i], fitness[i]);
            }
        }

        _descent.Tell(fitness, Answers);
    }

    private void Hop(Span<double> point)
    {
        var onGrid = _onGrid.Length > 0 && Random.Uniform() < GridHops;
        var direction = Random.Below(2) == 0 ? 1 : -1;
        do
        {
            var i = onGrid ? _onGrid[Random.Below(_onGrid.Length)] : Random.Below(Box.Dimension);
            direction *= Random.Below(3) == 0 ? -1 : 1;

            // Drawn from beyond the range, half of the new values fall on a bound, where constrained optima often lie.
            var anywhere = Box.Lower[i] + (((2 * Random.Uniform()) - 0.5) * Box.Width(i));
            point[i] = Box.Clamp(i, onGrid ? point[i] + (direction * Box.Step(i)) : anywhere);
        }
        while (Random.Uniform() < OneMore);
    }
}
