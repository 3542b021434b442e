using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Models of any number of objectives around one point, fitted to the nearest evaluations: one for each objective, since each may depend on
/// other variables, and one for all constraints. They work in features, and predict costs and constraints in their own units.
/// </summary>
internal sealed class FrontModels
{
    private readonly AlgorithmSetup _setup;
    private readonly Observations _known;
    private readonly int _objectives;
    private readonly GaussianProcess[] _models;

    // For each objective and constraint: what its model's values are measured from, and in.
    private readonly double[] _origins;
    private readonly double[] _spreads;
    private readonly double[] _says;

    public FrontModels(AlgorithmSetup setup, Observations known, Features features)
    {
        (_setup, _known, _objectives) = (setup, known, setup.Signs.Length);
        Most = MostPoints(features);
        int[] outputs = [.. setup.Signs.Select(_ => 1), .. setup.Limits.Count > 0 ? [setup.Limits.Count] : Array.Empty<int>()];
        _models = Array.ConvertAll(outputs, count => new GaussianProcess(features.Count, Most, count));
        (_origins, _spreads, _says) = (new double[Outputs], new double[Outputs], new double[Math.Max(1, setup.Limits.Count)]);
    }

    /// <summary>The most observations in a fit.</summary>
    public int Most { get; }

    /// <summary>In spreads. A number further out is a penalty or a blunder, whose size says nothing.</summary>
    public double Wildest { get; init; } = 30;

    public int Outputs => _objectives + _setup.Limits.Count;

    public static int MostPoints(Features features) => Math.Min(30 + (5 * features.Count), 160);

    /// <summary>
    /// Fits these observations, around the first. With a lesson, the models first learn their priors and metrics from them.
    /// </summary>
    public void Fit(int[] points, bool hasLesson)
    {
        double[][] values = [.. Enumerable.Range(0, Outputs).Select(output => Scaled(points, output))];
        foreach (var (first, model) in _models.Index())
        {
            var count = first < _objectives ? 1 : _setup.Limits.Count;
            for (var round = hasLesson ? 0 : 1; round < 2; round++)
            {
                model.Begin(_known.Features(points[0]));
                Array.ForEach(points, point => model.Add(_known.Features(point), 1));
                model.Factor();
                for (var output = 0; output < count; output++)
                {
                    values[first + output].CopyTo(model.Values(output));
                }

                model.Solve();
                if (round == 0)
                {
                    Learn(model, count);
                }
            }
        }
    }

    /// <summary>Predicts the costs, each less so many of its standard deviations, and then the constraints.</summary>
    public void Predict(ReadOnlySpan<double> features, double hope, Span<double> predicted)
    {
        foreach (var model in _models)
        {
            model.Locate(features);
        }

        for (var output = 0; output < predicted.Length; output++)
        {
            var (model, own) = ModelOf(output);
            var doubt = output < _objectives ? -hope * model.Amplitude(0) * model.Deviation : 0;
            predicted[output] = _origins[output] + (_spreads[output] * (model.Mean(own) + doubt));
        }
    }

    /// <summary>Adds a multiple of an output's slope by the features, at the point of the last prediction.</summary>
    public void AddSlope(int output, double factor, Span<double> sum, Span<double> scratch)
    {
        var (model, own) = ModelOf(output);
        model.Slope(own, 0, 0, scratch);
        Algebra.Mix(sum, 1, factor * _spreads[output], scratch);
    }

    /// <summary>The usual difference between an output's fitted values.</summary>
    public double Spread(int output) => _spreads[output];

    public void Persist(Archive archive) => Array.ForEach(_models, model => model.Persist(archive));

    private (GaussianProcess Model, int Output) ModelOf(int output) =>
        output < _objectives ? (_models[output], 0) : (_models[^1], output - _objectives);

    private void Learn(GaussianProcess model, int count)
    {
        var says = _says.AsSpan(0, count);
        var sum = 0.0;
        for (var output = 0; output < count; output++)
        {
            sum += says[output] = model.Amplitude(output) is > 1e-100 and < 1e100 and var amplitude ? amplitude : 0;
        }

        for (var output = 0; output < count && sum > 0; output++)
        {
            says[output] /= sum;
        }

        if (sum > 0)
        {
            model.Learn(says, rate: 1);
        }
    }

    private double[] Scaled(int[] points, int output)
    {
        var sign = output < _objectives ? _setup.Signs[output] : 1;
        var numbers = Array.ConvertAll(points, point => Math.Clamp(sign * _known.Outputs(point)[output], -1e300, 1e300));
        var origin = _origins[output] = numbers[0];
        double[] gaps = [.. numbers.Select(number => Math.Abs(number - origin)).Where(gap => gap > 0).Order()];
        var spread = _spreads[output] = gaps is [] ? 1 : gaps[gaps.Length / 2];
        return Array.ConvertAll(numbers, number => Math.Clamp((number - origin) / spread, -Wildest, Wildest));
    }
}
