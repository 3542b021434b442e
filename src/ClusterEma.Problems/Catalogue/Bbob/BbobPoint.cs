using ClusterEma.Problems.Catalogue.Cec2017;

namespace ClusterEma.Problems.Catalogue.Bbob;

/// <summary>A point that BBOB's transformations change in place. Each returns the point, so that they chain in their order.</summary>
internal sealed class BbobPoint(int dimension)
{
    private double[] _z = Frame.Buffer(dimension);
    private double[] _product = Frame.Buffer(dimension);

    public Span<double> Z => _z.AsSpan(0, dimension);

    /// <summary>T_osz: small, smooth and irregular oscillations around the identity.</summary>
    public static double Oscillate(double x)
    {
        if (x == 0)
        {
            return 0;
        }

        var log = Portable.Log(Math.Abs(x));
        var (first, second) = x > 0 ? (10, 7.9) : (5.5, 3.1);
        return x * Portable.Exp(0.049 * (Portable.Sin(first * log) + Portable.Sin(second * log)));
    }

    public BbobPoint Oscillate() => Map(static (z, _) => Oscillate(z), 0);

    /// <summary>T_asy: stretches the positive side, and more so in later variables.</summary>
    public BbobPoint Skew(double beta)
    {
        for (var i = 0; i < dimension; i++)
        {
            _z[i] = _z[i] > 0 ? Portable.Pow(_z[i], 1 + (beta * i / (dimension - 1) * Math.Sqrt(_z[i]))) : _z[i];
        }

        return this;
    }

    public BbobPoint Minus(double[] origin)
    {
        for (var i = 0; i < dimension; i++)
        {
            _z[i] -= origin[i];
        }

        return this;
    }

    public BbobPoint Plus(double term) => Map(static (z, term) => z + term, term);

    public BbobPoint Times(double factor) => Map(static (z, factor) => z * factor, factor);

    public BbobPoint Times(double[] diagonal)
    {
        for (var i = 0; i < dimension; i++)
        {
            _z[i] *= diagonal[i];
        }

        return this;
    }

    public BbobPoint Times(Rotation rotation)
    {
        rotation.Multiply(_z, _product);
        (_z, _product) = (_product, _z);
        return this;
    }

    /// <summary>Replaces each coordinate z by <c>change(z, argument)</c>.</summary>
    public BbobPoint Map(Func<double, double, double> change, double argument)
    {
        foreach (ref var z in Z)
        {
            z = change(z, argument);
        }

        return this;
    }

    /// <summary>The sum of a term of each coordinate and its index.</summary>
    public double Sum(Func<double, int, double> term)
    {
        var sum = 0.0;
        for (var i = 0; i < dimension; i++)
        {
            sum += term(_z[i], i);
        }

        return sum;
    }

    /// <summary>The sum of a term of each coordinate and the next.</summary>
    public double SumOfPairs(Func<double, double, double> term)
    {
        var sum = 0.0;
        for (var i = 1; i < dimension; i++)
        {
            sum += term(_z[i - 1], _z[i]);
        }

        return sum;
    }
}
