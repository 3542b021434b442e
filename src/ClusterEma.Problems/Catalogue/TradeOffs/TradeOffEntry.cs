using System.Globalization;
using ClusterEma.Input;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue.TradeOffs;

/// <summary>Computes every objective from coordinates that run from 0 to 1, which it may overwrite. Threads share it.</summary>
internal delegate void Objectives(Span<double> unit, Span<double> values);

/// <summary>
/// A test problem with several objectives. Its first variables choose a place along the front, and the others decide the distance from
/// it. A shift moves the best value of each of those, and leaves the front as it is.
/// </summary>
internal sealed class TradeOffEntry(string name, string summary, string source, Objectives compute) : CatalogueEntry(name, summary, source)
{
    public static IReadOnlyList<TradeOffEntry> All { get; } = [.. Zdt.Entries, .. Dtlz.With(3), .. Wfg.With(3)];

    /// <summary>How many variables choose the place along the front.</summary>
    public int Positions { get; init; } = 1;

    /// <summary>How many of the others belong together.</summary>
    public int Grouped { get; init; } = 1;

    /// <summary>Their best value without a shift, from 0 at the lower bound to 1 at the upper.</summary>
    public double Best { get; init; }

    public Func<int, (double Lower, double Upper)> BoundsAt { get; init; } = _ => (0, 1);

    public bool IsBinary { get; init; }

    public override string Bounds => (BoundsAt(0), BoundsAt(1)) is var (first, second) && first != second
        ? "per variable"
        : $"[{Quantities.Text(first.Lower)}, {Quantities.Text(first.Upper)}]";

    /// <summary>A name such as dtlz2-m5, for another number of objectives than 3. Null for any other.</summary>
    public static TradeOffEntry? FindVariant(string name) =>
        name.ToLowerInvariant().Split("-m") is [var family, var count]
        && int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var objectives) && objectives is >= 2 and <= Goal.Most
            ? Dtlz.With(objectives).Concat(Wfg.With(objectives)).FirstOrDefault(entry => entry.Name.Split('-')[0] == family)
            : null;

    public static string NameOf(string family, int number, int objectives) =>
        objectives == 3 ? $"{family}{number}" : $"{family}{number}-m{objectives}";

    public override Problem Create(int? dimension, long? shift)
    {
        var count = CheckedDimension(dimension);
        AvailableMemory.CheckVariables(count, areContinuous: !IsBinary, "dim");
        if ((count - Positions) % Grouped != 0)
        {
            throw new InputException($"'{Name}' takes {Positions} variables and then groups of {Grouped}, not {count}.") { Option = "dim" };
        }

        var bounds = Enumerable.Range(0, count).Select(BoundsAt).ToArray();
        var (lower, upper) = (Array.ConvertAll(bounds, own => own.Lower), Array.ConvertAll(bounds, own => own.Upper));
        var x = new Variable("x", IsBinary ? VariableKind.Integer : VariableKind.Continuous, lower, upper, isVector: true);
        double[] moved = shift is { } seed ? [.. Enumerable.Range(0, count).Select(i => MovedBest(seed, i))] : [];
        return new Problem(Name, [x], () => new UnitEvaluator(this, compute, lower, upper, moved))
        {
            Goals = [.. Enumerable.Range(1, Objectives).Select(j => Goal.Minimize($"f{j}"))],
        };
    }

    public override double[]? Optimum(int? dimension, long? shift) => null;

    private static double MovedBest(long seed, int index) =>
        0.1 + (0.8 * Generator.ToUniform(Generator.Derive(Generator.Derive((ulong)seed, 0x46524F4E54), (ulong)index)));

    // Stretches each side of the moved best value onto that side of the original one. One at a bound is approached from both.
    private double Unshifted(double unit, double moved) =>
        IsBinary ? moved < 0.5 ? 1 - unit : unit
        : Best == 0 ? Math.Abs(unit - moved) / Math.Max(moved, 1 - moved)
        : unit <= moved ? Best * unit / moved
        : Best + ((1 - Best) * (unit - moved) / (1 - moved));

    private sealed class UnitEvaluator(TradeOffEntry entry, Objectives compute, double[] lower, double[] upper, double[] moved) : Evaluator
    {
        private readonly double[] _unit = new double[lower.Length];

        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var point = 0; point < points.Count; point++)
            {
                var x = points[point];
                for (var i = 0; i < _unit.Length; i++)
                {
                    _unit[i] = (x[i] - lower[i]) / (upper[i] - lower[i]);
                }

                for (var i = entry.Positions; i < moved.Length; i++)
                {
                    _unit[i] = entry.Unshifted(_unit[i], moved[i]);
                }

                compute(_unit, outputs.Row(point));
            }
        }
    }
}
