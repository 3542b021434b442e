using System.Diagnostics.CodeAnalysis;
using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>
/// Works out a problem's lets at a point, from its values and the outputs that the user's code gave there. It calls no such code. Any
/// number of threads may use it.
/// </summary>
/// <param name="compiled">The problem's formulas.</param>
/// <param name="outputs">Those of its code.</param>
/// <param name="lets">Those that change with the point, with the names of their indices.</param>
[SuppressMessage("Design", "CA1001", Justification = "Its evaluator starts no program, and holds nothing to release.")]
internal sealed class NamedValues(CompiledFormulas compiled, CodeOutput[] outputs, (Symbol Symbol, string[]?[] Names)[] lets)
{
    private readonly Lock _gate = new();
    private readonly Replay _replay = new();
    private FormulaEvaluator? _evaluator;

    /// <summary>For each of <see cref="At"/> its name, and the titles of its elements. A program's vector has only one.</summary>
    public IEnumerable<(string Name, string[] Titles)> Columns =>
    [
        .. outputs.Select(output => (output.Name, new[] { output.Name })),
        .. Shown.Select(let => Value(let, new double[let.Symbol.Count]))
            .Select(value => (value.Name, Enumerable.Range(0, value.Numbers.Count).Select(value.Title).ToArray())),
    ];

    // In the order of the file, as far as there is room.
    private (Symbol Symbol, string[]?[] Names)[] Shown => field ??= WithinRoom();

    /// <summary>The code's outputs and then the lets. It is empty where the code's outputs are not known.</summary>
    public VariableValue[] At(double[] values, OutputValues? named) => outputs.Length != (named?.Numbers.Length ?? 0) ? [] :
    [
        .. outputs.Zip(named?.Numbers ?? [], (output, numbers) =>
            new VariableValue(output.Name, output.IsVector == true || numbers.Length != 1 ? [numbers.Length] : [], numbers, null)),
        .. Shown.Zip(Read([.. Shown.Select(let => let.Symbol)], values, named), Value),
    ];

    /// <summary>The numbers of some lets; none where the formulas fail at this point.</summary>
    public double[][] Read(Symbol[] symbols, double[] values, OutputValues? named)
    {
        if (symbols is [] || outputs.Length != (named?.Numbers.Length ?? 0))
        {
            return [];
        }

        lock (_gate)
        {
            _evaluator ??= outputs is [] ? new FormulaEvaluator(compiled) : new OutputEvaluator(compiled, _replay, outputs);
            var row = new Outputs(1, compiled.Layout);
            _replay.Numbers = named?.Numbers ?? [];
            _evaluator.Evaluate(Points.Single(values), row);
            return row.ErrorAt(0) is null ? Array.ConvertAll(symbols, _evaluator.NumbersOf) : [];
        }
    }

    private static VariableValue Value((Symbol Symbol, string[]?[] Names) let, double[] numbers) =>
        new(let.Symbol.Name, [.. let.Symbol.Extents.Select(extent => extent.Count)], numbers, null) { IndexNames = let.Names };

    private (Symbol Symbol, string[]?[] Names)[] WithinRoom()
    {
        var room = OutputValues.MostKept;
        return Array.FindAll(lets, let => let.Symbol.Count <= room && (room -= let.Symbol.Count) >= 0);
    }

    private sealed class Replay : IOutputSource
    {
        public double[][] Numbers { get; set; } = [];

        public double[][] Evaluate(ReadOnlySpan<double> values) => Numbers;

        public void Dispose()
        {
        }
    }
}
