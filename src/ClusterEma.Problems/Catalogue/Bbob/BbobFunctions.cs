using static ClusterEma.Problems.Catalogue.Bbob.Portable;

namespace ClusterEma.Problems.Catalogue.Bbob;

/// <summary>One instance of a function. <paramref name="Value"/> overwrites the point that it is given.</summary>
internal sealed record BbobFunction(double[] Optimum, Func<BbobPoint, double> Value);

/// <summary>
/// The definitions of Hansen, Finck, Ros and Auger, "Real-Parameter Black-Box Optimization Benchmarking 2009: Noiseless Functions
/// Definitions". Their penalty for leaving [−5, 5] is left out, because no point outside the bounds is evaluated.
/// </summary>
internal static class BbobFunctions
{
    public static IReadOnlyList<(string Summary, Func<BbobInstance, BbobFunction> Define)> All { get; } =
    [
        ("Sphere", f => new(f.Shift, x => x.Minus(f.Shift).Sum(Square))),
        ("Separable ellipsoid", f => Ellipsoid(f, rotated: false)),
        ("Separable Rastrigin", SeparableRastrigin),
        ("Bueche-Rastrigin", BuecheRastrigin),
        ("Linear slope", LinearSlope),
        ("Attractive sector", AttractiveSector),
        ("Step ellipsoid", StepEllipsoid),
        ("Rosenbrock", Rosenbrock),
        ("Rotated Rosenbrock", f => RotatedValley(f, Valley)),
        ("Rotated ellipsoid", f => Ellipsoid(f, rotated: true)),
        ("Discus", f => new(f.Shift, x => x.Minus(f.Shift).Times(f.R).Oscillate().Sum((z, i) => (i == 0 ? 1e6 : 1) * z * z))),
        ("Bent cigar", f => new(f.Shift, x => x.Minus(f.Shift).Times(f.R).Skew(0.5).Times(f.R).Sum((z, i) => (i == 0 ? 1 : 1e6) * z * z))),
        ("Sharp ridge", SharpRidge),
        ("Different powers", DifferentPowers),
        ("Rotated Rastrigin", RotatedRastrigin),
        ("Weierstrass", Weierstrass),
        ("Schaffer's F7", f => Schaffer(f, 10)),
        ("Ill-conditioned Schaffer's F7", f => Schaffer(f, 1000)),
        ("Griewank of Rosenbrock", GriewankRosenbrock),
        ("Schwefel", Schwefel),
        ("Gallagher's 101 peaks", f => Gallagher(f, 101, 5, 1e3)),
        ("Gallagher's 21 peaks", f => Gallagher(f, 21, 4.9, 1e6)),
        ("Katsuura", Katsuura),
        ("Lunacek bi-Rastrigin", Lunacek),
    ];

    private static double Square(double z) => z * z;

    private static double Square(double z, int _) => z * z;

    private static double Rastrigin(double z, int _) => (z * z) + (20 * SinPiSquared(z));

    private static double Valley(double z, double next) => (100 * Square((z * z) - next)) + Square(z - 1);

    private static double ValleyScale(BbobInstance f) => Math.Max(1, Math.Sqrt(f.Dimension) / 8);

    private static BbobFunction Ellipsoid(BbobInstance f, bool rotated)
    {
        var lambda = f.Lambda(1e6);
        return new(f.Shift, x => (rotated ? x.Minus(f.Shift).Times(f.R) : x.Minus(f.Shift)).Oscillate().Times(lambda).Sum(Square));
    }

    private static BbobFunction SeparableRastrigin(BbobInstance f)
    {
        var lambda = f.Lambda(10);
        return new(f.Shift, x => x.Minus(f.Shift).Oscillate().Skew(0.2).Times(lambda).Sum(Rastrigin));
    }

    // As in COCO, the optimum is positive in the variables that are steeper on their positive side.
    private static BbobFunction BuecheRastrigin(BbobInstance f)
    {
        double[] optimum = [.. f.Shift.Select((x, i) => i % 2 == 0 ? Math.Abs(x) : x)];
        var lambda = f.Lambda(10);
        return new(optimum, x => x.Minus(optimum).Oscillate().Times(lambda).Sum((z, i) => Rastrigin(z > 0 && i % 2 == 0 ? 10 * z : z, i)));
    }

    private static BbobFunction LinearSlope(BbobInstance f)
    {
        var (corner, slopes) = (f.Signed(BbobEntry.Bound), f.Ramp(10));
        return new(corner, x => x.Minus(corner).Times(slopes).Sum((z, _) => Math.Abs(z)));
    }

    private static BbobFunction AttractiveSector(BbobInstance f)
    {
        var lambda = f.Lambda(10);
        Func<double, int, double> term = (z, i) => Square(z * f.Shift[i] > 0 ? 100 * z : z);
        return new(f.Shift, x => Pow(BbobPoint.Oscillate(x.Minus(f.Shift).Times(f.R).Times(lambda).Times(f.Q).Sum(term)), 0.9));
    }

    private static BbobFunction StepEllipsoid(BbobInstance f)
    {
        var (inner, outer) = (f.Lambda(10), f.Lambda(100));
        return new(f.Shift, x =>
        {
            var slope = Math.Abs(x.Minus(f.Shift).Times(f.R).Times(inner).Z[0]) / 1e4;
            x.Map((z, fine) => Math.Abs(z) > 0.5 ? Math.Floor(0.5 + z) : Math.Floor(0.5 + (fine * z)) / fine, 10);
            return 0.1 * Math.Max(slope, x.Times(f.Q).Times(outer).Sum(Square));
        });
    }

    private static BbobFunction Rosenbrock(BbobInstance f)
    {
        var (optimum, scale) = (f.Uniform(3), ValleyScale(f));
        return new(optimum, x => x.Minus(optimum).Times(scale).Plus(1).SumOfPairs(Valley));
    }

    // These two have no shift: the rotation alone places the optimum.
    private static BbobFunction RotatedValley(BbobInstance f, Func<double, double, double> term)
    {
        var scale = ValleyScale(f);
        return new(Array.ConvertAll(f.R.SolveForOnes(), x => 0.5 * x / scale), x => x.Times(f.R).Times(scale).Plus(0.5).SumOfPairs(term));
    }

    private static BbobFunction GriewankRosenbrock(BbobInstance f) => RotatedValley(f, (z, next) =>
    {
        var s = Valley(z, next);
        return 10 * ((s / 4000) + (2 * SinPiSquared(s / Math.Tau))) / (f.Dimension - 1);
    });

    private static BbobFunction SharpRidge(BbobInstance f)
    {
        var lambda = f.Lambda(10);
        return new(f.Shift, x =>
        {
            var along = x.Minus(f.Shift).Times(f.R).Times(lambda).Times(f.Q).Z[0];
            return Square(along) + (100 * Math.Sqrt(x.Sum((z, i) => i == 0 ? 0 : z * z)));
        });
    }

    private static BbobFunction DifferentPowers(BbobInstance f)
    {
        Func<double, int, double> term = (z, i) => Pow(Math.Abs(z), 2 + (4.0 * i / (f.Dimension - 1)));
        return new(f.Shift, x => Math.Sqrt(x.Minus(f.Shift).Times(f.R).Sum(term)));
    }

    private static BbobFunction RotatedRastrigin(BbobInstance f)
    {
        var lambda = f.Lambda(10);
        return new(f.Shift, x => x.Minus(f.Shift).Times(f.R).Oscillate().Skew(0.2).Times(f.Q).Times(lambda).Times(f.R).Sum(Rastrigin));
    }

    private static BbobFunction Weierstrass(BbobInstance f)
    {
        var lambda = f.Lambda(0.01);
        return new(f.Shift, x =>
        {
            var mean = x.Minus(f.Shift).Times(f.R).Oscillate().Times(f.Q).Times(lambda).Times(f.R).Sum(Waves) / f.Dimension;
            return 10 * mean * mean * mean;
        });

        // cos(2π 3^k (z + ½)) − cos(π 3^k) = 2 sin²(π 3^k z).
        static double Waves(double z, int _)
        {
            var (sum, height, frequency) = (0.0, 2.0, 1.0);
            for (var k = 0; k < 12; k++, height /= 2, frequency *= 3)
            {
                sum += height * SinPiSquared(frequency * z);
            }

            return sum;
        }
    }

    private static BbobFunction Schaffer(BbobInstance f, double condition)
    {
        var lambda = f.Lambda(condition);
        return new(f.Shift, x =>
            Square(x.Minus(f.Shift).Times(f.R).Skew(0.5).Times(f.Q).Times(lambda).SumOfPairs(Rings) / (f.Dimension - 1)));

        static double Rings(double z, double next)
        {
            var s = Math.Sqrt((z * z) + (next * next));
            return Math.Sqrt(s) * (1 + Square(Sin(50 * Pow(s, 0.2))));
        }
    }

    private static BbobFunction Schwefel(BbobInstance f)
    {
        const double Best = 4.2096874637;
        const double Depth = 4.189828872724339;
        var (optimum, mirror, lambda) = (f.Signed(Best / 2), f.Signed(2), f.Lambda(10));
        Func<double, int, double> term = (z, _) =>
            (100 * Square(Math.Max(0, Math.Abs(z) - 5))) + ((Depth - (z * Sin(Math.Sqrt(Math.Abs(100 * z))))) / f.Dimension);
        return new(optimum, x =>
        {
            var z = x.Minus(optimum).Times(mirror).Z;
            for (var i = z.Length - 1; i > 0; i--)
            {
                z[i] += 0.25 * z[i - 1];
            }

            return x.Times(lambda).Plus(Best).Sum(term);
        });
    }

    private static BbobFunction Gallagher(BbobInstance f, int count, double spread, double conditionOfBest)
    {
        var optimum = f.Uniform(0.8 * spread);
        var ranks = Enumerable.Range(0, count - 1).OrderBy(_ => f.Random.Bits()).ToList();
        (double Height, double[] Centre, double[] Weights)[] peaks =
        [
            Peak(10, optimum, conditionOfBest),
            .. ranks.Select((rank, i) => Peak(1.1 + (8.0 * i / (count - 2)), f.Uniform(spread), Pow(1000, 2.0 * rank / (count - 2)))),
        ];
        return new(optimum, x =>
        {
            var z = x.Times(f.R).Z;
            var highest = 0.0;
            foreach (var (height, centre, weights) in peaks)
            {
                var distance = 0.0;
                for (var i = 0; i < z.Length; i++)
                {
                    distance += weights[i] * Square(z[i] - centre[i]);
                }

                highest = height > highest ? Math.Max(highest, height * Exp(-distance / (2 * z.Length))) : highest;
            }

            return Square(BbobPoint.Oscillate(10 - highest));
        });

        (double, double[], double[]) Peak(double height, double[] place, double alpha)
        {
            var centre = new BbobPoint(f.Dimension);
            place.CopyTo(centre.Z);
            var weights = f.Lambda(alpha).Select(weight => weight / Pow(alpha, 0.25)).OrderBy(_ => f.Random.Bits());
            return (height, centre.Times(f.R).Z.ToArray(), [.. weights]);
        }
    }

    private static BbobFunction Katsuura(BbobInstance f)
    {
        var (lambda, exponent) = (f.Lambda(100), 10 / Pow(f.Dimension, 1.2));
        return new(f.Shift, x =>
            10 / Square(f.Dimension) * (Exp(exponent * x.Minus(f.Shift).Times(f.R).Times(lambda).Times(f.Q).Sum(LogOfFactor)) - 1));

        static double LogOfFactor(double z, int i)
        {
            var (sum, power) = (0.0, 2.0);
            for (var j = 1; j <= 32; j++, power *= 2)
            {
                sum += Math.Abs((power * z) - Math.Round(power * z)) / power;
            }

            return Log(1 + ((i + 1) * sum));
        }
    }

    private static BbobFunction Lunacek(BbobInstance f)
    {
        const double Mu0 = 2.5;
        var s = 1 - (1 / ((2 * Math.Sqrt(f.Dimension + 20)) - 8.2));
        var mu1 = -Math.Sqrt(((Mu0 * Mu0) - 1) / s);
        var (optimum, mirror, lambda) = (f.Signed(Mu0 / 2), f.Signed(2), f.Lambda(100));
        Func<double, int, double> wideFunnel = (z, _) => 1 + (s * Square(z + Mu0 - mu1));
        return new(optimum, x =>
        {
            var funnels = Math.Min(x.Minus(optimum).Times(mirror).Sum(Square), x.Sum(wideFunnel));
            return funnels + x.Times(f.R).Times(lambda).Times(f.Q).Sum((z, _) => 20 * SinPiSquared(z));
        });
    }
}
