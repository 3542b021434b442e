namespace ClusterEma.Problems.Catalogue.TradeOffs;

/// <summary>
/// The nine problems of the Walking Fish Group. Each transforms its variables by shifts and biases, reduces them to one number for each
/// objective, and puts those on a shape. Two variables make each number of the place along the front.
/// </summary>
internal static class Wfg
{
    private const double Best = 0.35;

    private static readonly string[] Summaries =
    [
        "A mixed front behind flat and strongly biased variables.", "A front in pieces, with variables that act in pairs.",
        "A front that is only a line, with variables that act in pairs.", "A concave front behind many local ones.",
        "A concave front, with misleading variables.", "A concave front, with variables that cannot be separated.",
        "A concave front, whose places depend on the distance.", "A concave front, whose distance depends on the place.",
        "A concave front, with all of those difficulties.",
    ];

    public static IEnumerable<TradeOffEntry> With(int objectives) => Summaries.Select((summary, index) => new TradeOffEntry(
        TradeOffEntry.NameOf("wfg", index + 1, objectives), summary, "Huband, Hingston, Barone and While 2006",
        (y, f) => Compute(index + 1, y, f))
    {
        Objectives = objectives,
        Positions = 2 * (objectives - 1),
        Grouped = index is 1 or 2 ? 2 : 1,
        DefaultDimension = (2 * (objectives - 1)) + 20,
        LeastDimension = 2 * objectives,
        Best = Best,
        BoundsAt = i => (0, 2 * (i + 1)),
    });

    private static void Compute(int number, Span<double> y, Span<double> f)
    {
        var (last, k) = (f.Length - 1, 2 * (f.Length - 1));
        Bias(number, y, k);
        for (var i = 0; i < y.Length; i++)
        {
            y[i] = Shift(number, y[i], isPosition: i < k);
        }

        for (var i = 0; number is 2 or 3 && k + (2 * i) < y.Length; i++)
        {
            y[k + i] = Tangled(y.Slice(k + (2 * i), 2));
        }

        var distance = Reduce(number, y[k..(number is 2 or 3 ? (k + y.Length) / 2 : y.Length)], k);
        var size = 1.0;
        for (var i = 0; i < last; i++)
        {
            var x = Reduce(number, y.Slice(2 * i, 2), 2 * i);
            x = number == 3 && i > 0 ? (distance * (x - 0.5)) + 0.5 : x;
            var (own, rest) = Shape(number, x, isFirst: i == 0);
            (f[last - i], size) = (size * own, size * rest);
        }

        f[0] = size;
        for (var j = 0; j <= last; j++)
        {
            f[j] = distance + (2 * (j + 1) * f[j]);
        }
    }

    // Raises variables to a power that the mean of those after them, or before them, decides. In WFG8 that is the mean of their
    // new values, as in pagmo. The paper takes the old ones, which gives the same front.
    private static void Bias(int number, Span<double> y, int k)
    {
        var sum = 0.0;
        for (var seen = 0; number >= 7 && seen < y.Length; seen++)
        {
            var i = number == 8 ? seen : y.Length - 1 - seen;
            var (own, mean) = (y[i], sum / Math.Max(1, seen));
            if (number switch { 7 => i < k, 8 => i >= k, _ => seen > 0 })
            {
                const double A = 0.98 / 49.98;
                y[i] = Math.Pow(own, 0.02 + (49.98 * (A - ((1 - (2 * mean)) * Math.Abs(Math.Floor(0.5 - mean) + A)))));
            }

            sum += number == 8 ? y[i] : own;
        }
    }

    private static double Shift(int number, double y, bool isPosition) => number switch
    {
        1 => Math.Pow(isPosition ? y : Flat(Linear(y)), 0.02),
        4 => Hilly(y, 10),
        5 => Misleading(y),
        9 => isPosition ? Misleading(y) : Hilly(y, 95),
        _ => isPosition ? y : Linear(y),
    };

    private static double Linear(double y) => Math.Abs(y - Best) / (y <= Best ? Best : 1 - Best);

    // 0.8 from 0.75 to 0.85, and straight from there to 0 and to 1.
    private static double Flat(double y) => y < 0.75 ? 0.8 * y / 0.75 : y > 0.85 ? 0.8 + (0.2 * (y - 0.85) / 0.15) : 0.8;

    // 0 in a notch of half-width 0.001, whose rims are 1. From those it falls to 0.05 at both bounds.
    private static double Misleading(double y)
    {
        const double Half = 0.001;
        var gap = Math.Abs(y - Best);
        return gap <= Half ? gap / Half : 1 - (0.95 * (gap - Half) / ((y < Best ? Best : 1 - Best) - Half));
    }

    private static double Hilly(double y, double hills)
    {
        var along = Linear(y) / 2;
        return (1 + Math.Cos(122 * Math.PI * (0.5 - along)) + (4 * hills * along * along)) / (hills + 2);
    }

    private static double Reduce(int number, ReadOnlySpan<double> y, int first)
    {
        var (sum, weights) = (0.0, 0.0);
        for (var i = 0; i < y.Length; i++)
        {
            var weight = number == 1 ? first + i + 1 : 1;
            (sum, weights) = (sum + (weight * y[i]), weights + weight);
        }

        return number is 6 or 9 ? Tangled(y) : sum / weights;
    }

    // Each variable counts with its distances from all others.
    private static double Tangled(ReadOnlySpan<double> y)
    {
        var (sum, half) = (0.0, (y.Length + 1) / 2);
        for (var i = 0; i < y.Length; i++)
        {
            sum += y[i];
            for (var other = 0; other < i; other++)
            {
                sum += 2 * Math.Abs(y[i] - y[other]);
            }
        }

        return sum / (half * (1.0 + (2 * y.Length) - (2 * half)));
    }

    // The factors that one number of the place gives to its own objective, and to all before that.
    private static (double Own, double Others) Shape(int number, double x, bool isFirst)
    {
        var (sine, cosine) = Math.SinCos(x * Math.PI / 2);
        return number switch
        {
            1 when isFirst => (1 - x - (Math.Cos((10 * Math.PI * x) + (Math.PI / 2)) / (10 * Math.PI)), 1 - cosine),
            2 when isFirst => (1 - (x * Math.Pow(Math.Cos(5 * Math.PI * x), 2)), 1 - cosine),
            <= 2 => (1 - sine, 1 - cosine),
            3 => (1 - x, x),
            _ => (cosine, sine),
        };
    }
}
