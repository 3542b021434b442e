namespace ClusterEma.Benchmarks.Scalar;

/// <summary>Shifted test functions as plain loops.</summary>
internal static class ScalarFunctions
{
    public static Func<double[], double> Of(string name, double[] optimum) => name switch
    {
        "sphere" => x => Sphere(x, optimum),
        "rastrigin" => x => Rastrigin(x, optimum),
        "rosenbrock" => x => Rosenbrock(x, optimum),
        "griewank" => Griewank(optimum),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    private static double Sphere(double[] x, double[] optimum)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var z = x[i] - optimum[i];
            sum += z * z;
        }

        return sum;
    }

    private static double Rastrigin(double[] x, double[] optimum)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var z = x[i] - optimum[i];
            sum += (z * z) - (10 * Math.Cos(Math.Tau * z)) + 10;
        }

        return sum;
    }

    private static double Rosenbrock(double[] x, double[] optimum)
    {
        var (sum, y) = (0.0, x[0] - optimum[0] + 1);
        for (var i = 1; i < x.Length; i++)
        {
            var next = x[i] - optimum[i] + 1;
            var across = next - (y * y);
            sum += (100 * across * across) + ((y - 1) * (y - 1));
            y = next;
        }

        return sum;
    }

    private static Func<double[], double> Griewank(double[] optimum)
    {
        double[] scales = [.. optimum.Select((_, i) => 1 / Math.Sqrt(i + 1))];
        return x =>
        {
            var (sum, product) = (0.0, 1.0);
            for (var i = 0; i < x.Length; i++)
            {
                var z = x[i] - optimum[i];
                sum += z * z;
                product *= Math.Cos(z * scales[i]);
            }

            return 1 + (sum / 4000) - product;
        };
    }
}
