using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Analysis;

namespace ClusterEma.Explaining;

/// <summary>The objective and the constraints around an answer, as models of a run's evaluations predict them.</summary>
internal sealed class RecordModel
{
    private const int Lessons = 12;

    private readonly Problem _problem;
    private readonly Features _features;
    private readonly FrontModels _models;
    private readonly List<(double[] Values, double[] Row)> _fitted;

    private RecordModel(Problem problem, List<(double[] Values, double[] Row)> record)
    {
        var (space, limits) = (problem.Space, problem.Limits.OfValueAlone());
        (_problem, _features) = (problem, new Features(space.Box));
        var setup = new AlgorithmSetup(space.Box, Settings.None, 0, default) { Limits = limits, Signs = problem.Signs };

        // A search's last points crowd around its answer, so they are taken evenly by their rank in distance from it.
        var (centre, most) = (FeaturesOf(record[0].Values), FrontModels.MostPoints(_features));
        record = [.. record.OrderBy(one => FeaturesOf(one.Values).Zip(centre, (a, b) => (a - b) * (a - b)).Sum())];
        _fitted = record.Count <= most ? record : [.. Enumerable.Range(0, most).Select(i => record[(int)((long)i * record.Count / most)])];
        var known = new Observations(space.Box, _features, limits, most + 1);
        foreach (var (values, row) in _fitted)
        {
            known.Add(space.Encode(values), row.AsSpan(0, limits.Layout.Width), problem.Judge(row));
        }

        _models = new FrontModels(setup, known, _features);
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

    private double[] FeaturesOf(double[] values)
    {
        var features = new double[_features.Stride];
        _features.Encode(_problem.Space.Encode(values), features);
        return features;
    }
}
