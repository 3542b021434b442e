namespace ClusterEma.Problems.Catalogue.TradeOffs;

/// <summary>Seven problems with any number of objectives. One variable fewer than that chooses the place along the front.</summary>
internal static class Dtlz
{
    private static readonly (string Summary, int Distances)[] Kinds =
    [
        ("A plane behind many local fronts.", 5), ("A part of a sphere.", 10), ("A part of a sphere behind many local fronts.", 10),
        ("A part of a sphere, with most points near its edges.", 10), ("A front that is only a curve.", 10),
        ("That curve, and hard to approach.", 10), ("A front in many pieces.", 20),
    ];

    public static IEnumerable<TradeOffEntry> With(int objectives) => Kinds.Select((kind, index) => new TradeOffEntry(
        TradeOffEntry.NameOf("dtlz", index + 1, objectives), kind.Summary, "Deb, Thiele, Laumanns and Zitzler 2005",
        (x, f) => Compute(index + 1, x[..(objectives - 1)], x[(objectives - 1)..], f))
    {
        Objectives = objectives,
        Positions = objectives - 1,
        DefaultDimension = objectives - 1 + kind.Distances,
        LeastDimension = objectives,
        Best = index < 5 ? 0.5 : 0,
    });

    private static void Compute(int number, Span<double> position, Span<double> distance, Span<double> f)
    {
        var g = 0.0;
        foreach (var x in distance)
        {
            g += number switch
            {
                1 or 3 => 100 * (1 + ((x - 0.5) * (x - 0.5)) - Math.Cos(20 * Math.PI * (x - 0.5))),
                6 => Math.Pow(x, 0.1),
                7 => 9 * x / distance.Length,
                _ => (x - 0.5) * (x - 0.5),
            };
        }

        if (number == 7)
        {
            Pieces(position, 1 + g, f);
            return;
        }

        var size = number == 1 ? (1 + g) / 2 : 1 + g;
        for (var i = 0; i < position.Length; i++)
        {
            var x = number == 4 ? Math.Pow(position[i], 100)
                : number >= 5 && i > 0 ? (1 + (2 * g * position[i])) / (2 * (1 + g))
                : position[i];
            var (own, rest) = number == 1 ? (1 - x, x) : Math.SinCos(x * Math.PI / 2);
            (f[position.Length - i], size) = (size * own, size * rest);
        }

        f[0] = size;
    }

    private static void Pieces(ReadOnlySpan<double> position, double g, Span<double> f)
    {
        position.CopyTo(f);
        f[^1] = (1 + g) * f.Length;
        foreach (var x in position)
        {
            f[^1] -= x * (1 + Math.Sin(3 * Math.PI * x));
        }
    }
}
