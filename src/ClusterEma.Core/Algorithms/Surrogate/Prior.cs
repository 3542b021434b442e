using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>The parts of which a model expects a function to be the sum.</summary>
internal enum Term
{
    Constant,
    Linear,

    /// <summary>Any quadratic form.</summary>
    Quadratic,

    /// <summary>The one quadratic form that is round in the model's <see cref="Metric"/>.</summary>
    Bowl,

    /// <summary>A smooth rest of any shape: the Matérn kernel with ν = 5/2.</summary>
    Bumps,

    /// <summary>An error of each point that grows away from the centre, so that far points have only a rough say.</summary>
    Misfit,

    /// <summary>An error of each call that is the same everywhere: noise, or rounding.</summary>
    Noise,
}

/// <summary>How large a model expects each <see cref="Term"/> to be, and how wide the bumps. It learns both from the points.</summary>
internal sealed class Prior
{
    public const int Terms = 7;

    private const double MostFactor = 3;
    private const double LeastWeight = 1e-12;

    // A term about which the points say less than this slowly grows, so that it can come back when it is needed.
    private const double Evidence = 0.02;
    private const double Regrowth = 0.9;

    private static readonly double[] First = [1, 1, 0.1, 1, 0.1, 1e-3, 1e-4];

    // Slope and level change with every move of the centre, so these terms must always be there.
    private static readonly double[] Least = [0.1, 0.01, LeastWeight, LeastWeight, LeastWeight, LeastWeight, LeastWeight];

    private readonly double[] _weights = [.. First];
    private double _width = 1;
    private double _widthStep = 0.1;

    /// <summary>Of the bumps, as a multiple of the points' median distance from the centre.</summary>
    public double Width => _width;

    /// <summary>The term's variance, relative to the others.</summary>
    public double this[Term term] => _weights[(int)term];

    public void Reset()
    {
        First.CopyTo(_weights, 0);
        (_width, _widthStep) = (1, 0.1);
    }

    /// <summary>A step towards the largest likelihood.</summary>
    /// <param name="used">For each term, how much of it the fit uses.</param>
    /// <param name="expected">How much of it a fit would use if its weight were right.</param>
    /// <param name="widthSlope">The slope of the log likelihood by the logarithm of the width.</param>
    public void Learn(ReadOnlySpan<double> used, ReadOnlySpan<double> expected, double widthSlope)
    {
        var most = 0.0;
        for (var term = 0; term < Terms; term++)
        {
            var ratio = (Math.Max(0, _weights[term] * used[term]) + Evidence)
                / (Math.Max(0, _weights[term] * expected[term]) + (Regrowth * Evidence));
            _weights[term] *= double.IsFinite(ratio) ? Math.Clamp(ratio, 1 / MostFactor, MostFactor) : 1;
            most = Math.Max(most, _weights[term]);
        }

        for (var term = 0; term < Terms; term++)
        {
            _weights[term] = Math.Max(_weights[term] / most, Least[term]);
        }

        // Steps grow while they keep their direction. A weak pull leads back to 1.
        var isUp = widthSlope > 0.5 * Math.Log(_width);
        var size = Math.Clamp(Math.Abs(_widthStep) * (isUp == _widthStep > 0 ? 1.3 : 0.5), 0.02, 0.3);
        _widthStep = isUp ? size : -size;
        _width = Math.Clamp(_width * Math.Exp(_widthStep), 0.05, 10);
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_weights);
        archive.Value(ref _width);
        archive.Value(ref _widthStep);
    }
}
