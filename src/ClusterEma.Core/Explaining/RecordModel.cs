using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Analysis;

namespace ClusterEma.Explaining;

/// <summary>The objective and the constraints around an answer, as models of a run's evaluations predict them.</summary>
internal sealed class RecordModel
{
    private const int Lessons = 12;

    // Fitted points are at least this far apart in the unit box, and at least this part of their distance from the answer.
    private const double LeastGap = 0.01;
    private const double GapByDistance = 0.3;

    private readonly Problem _problem;
    private readonly Features _features;
    private readonly FrontModels _models;
    private readonly List<(double[] Values, double[] Row)> _fitted;

    private RecordModel(Problem problem, List<(double[] Values, double[] Row)> record)
    {
        var (space, limits) = (problem.Space, problem.Limits.OfValueAlone());
        (_problem, _features) = (problem, new Features(space.Box));
        var setup = new AlgorithmSetup(space.Box, Settings.None, 0, default) { Limits = limits, Signs = problem.Signs };

        var most = FrontModels.MostPoints(_features);
        _fitted = Spaced(record, most);
        var known = new Observations(space.Box, _features, limits, most + 1);
        foreach (var (values, row) in _fitted)
        {
            known.Add(space.Encode(values), row.AsSpan(0, limits.Layout.Width), problem.Judge(row));
        }

        _models = new FrontModels(setup, known, _features) { Wildest = 1000 };
        for (var lesson = 0; lesson < Lessons; lesson++)
        {
            _models.Fit([.. Enumerable.Range(0, known.Count)], hasLesson: true);
        }
    }

    /// <summary>The answer is the first of the record. Null where it is too short, or the problem too large.</summary>
    public static RecordModel? Of(Problem problem, List<(double[] Values, double[] Row)> record) =>
        ModelSearch.Suits(problem.Space.Box, problem.Limits.OfValueAlone()) && problem.Space.Box.Orderings is []
        && record.FindAll(one => !problem.Judge(one.Row).IsFailed) is var worked && worked.Count >= (3 * problem.Space.Box.Dimension) + 5
            ? new(problem, worked)
            : null;

    public (double Least, double Most) Extent(Element element) =>
        (_fitted.Min(one => one.Values[element.Place]), _fitted.Max(one => one.Values[element.Place]));

    public double[] Predict(double[] values)
    {
        double[] row = [.. _fitted[0].Row];
        _models.Predict(FeaturesOf(values), hope: 0, row.AsSpan(0, _models.Outputs));
        row[0] = _problem.Signed(row[0]);
        return row;
    }

    // A search's last points crowd around its answer. A model of them would be one of their tiny differences, and know no slope.
    private List<(double[] Values, double[] Row)> Spaced(List<(double[] Values, double[] Row)> record, int most)
    {
        var places = record.ConvertAll(one => FeaturesOf(one.Values));
        double Distance(int a, int b) => Math.Sqrt(places[a].Zip(places[b], (x, y) => (x - y) * (x - y)).Sum());
        var kept = new List<int>();
        foreach (var next in Enumerable.Range(0, record.Count).OrderBy(i => Distance(0, i)).TakeWhile(_ => kept.Count < most))
        {
            var gap = Math.Max(LeastGap, GapByDistance * Distance(0, next));
            if (kept.TrueForAll(other => Distance(next, other) >= gap))
            {
                kept.Add(next);
            }
        }

        return kept.ConvertAll(i => record[i]);
    }

    private double[] FeaturesOf(double[] values)
    {
        var features = new double[_features.Stride];
        _features.Encode(_problem.Space.Encode(values), features);
        return features;
    }
}
