using System.Globalization;
using ClusterEma.Model;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Economic load dispatch: the outputs p, in MW, that meet a demand at the least cost in $/h. The data are in Data.</summary>
internal static class DispatchSystems
{
    private const string ValvePointSource = "Sinha, Chakrabarti and Chattopadhyay 2003";

    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        new AppliedProblem("dispatch-15", "2630 MW from 15 units with losses, ramps and prohibited zones.", "Gaing 2003", 15, 32704.450051,
            () => Formulate(15, LoadWithLosses(2630, Table("15-loss")))),
        new AppliedProblem("dispatch-13", "1800 MW from 13 units with valve points.", ValvePointSource, 13, 17963.829201,
            () => Formulate(13, _ => 1800)),
        new AppliedProblem("dispatch-40", "10500 MW from 40 units with valve points.", ValvePointSource, 40, 121412.535519,
            () => Formulate(40, _ => 10500)),
    ];

    private static Formulation Formulate(int count, Demand demand)
    {
        var rows = Table($"{count}-units");
        var units = Array.ConvertAll(rows, row => new Unit(row));
        Zone[] zones =
            [.. rows.SelectMany((row, unit) => Words(row.GetValueOrDefault("zones", "")).Select(zone => Zone.Parse(unit, zone)))];
        return new Formulation(
            [Variable.Vector("p", [.. units.Select(unit => unit.Lower)], [.. units.Select(unit => unit.Upper)])],
            [new Constraint("power balance", IsEquality: true), .. zones.Select(zone => new Constraint(zone.Name))],
            Evaluate,
            [.. Words(Table("optima").Single(row => Number(row["units"]) == count)["p"]).Select(Number)],
            new Total(0, count, demand));

        double Evaluate(ReadOnlySpan<double> p, Span<double> constraints)
        {
            var (cost, supply) = (0.0, 0.0);
            for (var i = 0; i < units.Length; i++)
            {
                (cost, supply) = (cost + units[i].Cost(p[i]), supply + p[i]);
            }

            constraints[0] = supply - demand(p);
            for (var i = 0; i < zones.Length; i++)
            {
                constraints[1 + i] = zones[i].Depth(p);
            }

            return cost;
        }
    }

    // Kron's formula: the losses are p·B·p + B0·p + B00. The rows are those of B, then B0, then B00.
    private static Demand LoadWithLosses(double load, Row[] rows)
    {
        var count = rows.Length - 2;
        double[][] b = [.. rows[..^1].Select(row => Enumerable.Range(1, count).Select(unit => Number(row[$"u{unit}"])).ToArray())];
        var b00 = Number(rows[^1]["u1"]);
        return p =>
        {
            var losses = b00;
            for (var i = 0; i < count; i++)
            {
                var (row, factor) = (b[i], b[count][i]);
                for (var j = 0; j < row.Length; j++)
                {
                    factor += row[j] * p[j];
                }

                losses += factor * p[i];
            }

            return load + losses;
        };
    }

    private static Row[] Table(string name)
    {
        using var reader = new StreamReader(typeof(DispatchSystems).Assembly.GetManifestResourceStream($"dispatch-{name}.csv")!);
        var lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#')).Select(line => line.Split(',')).ToArray();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private sealed class Unit
    {
        private readonly double _least, _quadratic, _linear, _constant, _amplitude, _frequency;

        public Unit(Row row)
        {
            double Cell(string column, double absent = 0) => row.TryGetValue(column, out var text) ? Number(text) : absent;
            (_least, _quadratic, _linear, _constant) = (Cell("pmin"), Cell("quadratic"), Cell("linear"), Cell("constant"));
            (_amplitude, _frequency) = (Cell("valve_amplitude"), Cell("valve_frequency"));
            Lower = Math.Max(_least, Cell("initial") - Cell("ramp_down", double.PositiveInfinity));
            Upper = Math.Min(Cell("pmax"), Cell("initial") + Cell("ramp_up", double.PositiveInfinity));
        }

        public double Lower { get; }

        public double Upper { get; }

        public double Cost(double p) =>
            (((_quadratic * p) + _linear) * p) + _constant + Math.Abs(_amplitude * Math.Sin(_frequency * (_least - p)));
    }

    private sealed record Zone(int Index, double Low, double High)
    {
        public string Name => FormattableString.Invariant($"p[{Index + 1}] outside {Low} to {High}");

        public static Zone Parse(int unit, string text) => new(unit, Number(text.Split(':')[0]), Number(text.Split(':')[1]));

        /// <summary>How far inside the unit's output is. The ends are allowed.</summary>
        public double Depth(ReadOnlySpan<double> p) => Math.Min(p[Index] - Low, High - p[Index]);
    }
}
