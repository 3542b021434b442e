using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Formulas;

/// <summary>The names of a problem, and the loops and conditions around the term being bound.</summary>
internal sealed class Scope
{
    private readonly List<(Term Term, bool? Holds)> _around = [];

    // These keep loading quick where intervals prove nothing and a range must be walked. A step costs its formula's size.
    private long _walkAllowance = 50_000_000;
    private long _probeAllowance = 2_000_000;
    private long _endsAllowance = 20_000_000;

    /// <summary>Every declared name. It is null until its definition is bound.</summary>
    public Dictionary<string, Symbol?> Symbols { get; } = [];

    public Dictionary<string, Table> Tables { get; } = [];

    /// <summary>The most turns that all loops bound so far make in one evaluation.</summary>
    public double Turns { get; set; }

    public int Depth => _around.Count;

    public IEnumerable<Term.Index> Indices => _around.Where(frame => frame.Holds is null).Select(frame => (Term.Index)frame.Term);

    /// <summary>Whether the point decides if this place is reached.</summary>
    public bool IsGuarded => _around.Exists(frame => frame.Term.Dependence == Dependence.Point);

    /// <summary>The indices' values during a walk, as " (i = 3)".</summary>
    public string Position =>
        Indices.Any() ? $" ({string.Join(", ", Indices.Select(index => $"{index.Name} = {(long)index.Current}"))})" : "";

    /// <summary>What a name stands for. A table's name is its matrix, and table.heading one of its columns.</summary>
    public Symbol? Find(string name)
    {
        if (Symbols.TryGetValue(name, out var symbol) || !Tables.TryGetValue(name.Split('.')[0], out var table))
        {
            return symbol;
        }

        var rows = new Extent(1, table.Rows.Count);
        var block = name.Split('.', 2) is [_, var heading] ? table.Column(heading) : null;
        return block is null
            ? Symbol.Constant(name, table.Matrix().Numbers, rows, new Extent(1, table.Matrix().Columns)) with { Gap = table.Matrix().Gap }
            : Symbol.Constant(name, block.Numbers, rows) with { Gap = block.Gap };
    }

    public void Enter(Term.Index loop) => _around.Add((loop, null));

    public void Enter(Term condition, bool holds) => _around.Add((condition, holds));

    public void Leave(int count) => _around.RemoveRange(_around.Count - count, count);

    /// <summary>
    /// Visits, in order, each combination of indices that reaches this place. False if the allowance ran out first, or a range is open.
    /// </summary>
    public bool Walk(Action visit, int size) => Walk(0, visit, size, ref _walkAllowance, endsOnly: false);

    /// <summary>Like a walk, but where that takes too long it visits each loop's ends, where an index is most often off.</summary>
    public void Probe(Action visit, int size)
    {
        if (!Walk(0, visit, size, ref _probeAllowance, endsOnly: false))
        {
            Walk(0, visit, size, ref _endsAllowance, endsOnly: true);
        }
    }

    private bool Walk(int depth, Action visit, int size, ref long allowance, bool endsOnly)
    {
        if (depth == _around.Count)
        {
            visit();
            return true;
        }

        var (term, holds) = _around[depth];
        if (holds is not null)
        {
            var value = term.Dependence == Dependence.Point ? (holds.Value ? 1 : 0) : term.Value();
            return double.IsNaN(value) || (value != 0) != holds || Walk(depth + 1, visit, size, ref allowance, endsOnly);
        }

        var loop = (Term.Index)term;
        if (loop.IsOpen)
        {
            return false;
        }

        var (from, to) = (loop.From.Value(), loop.To.Value());
        for (loop.Current = from; loop.Current <= to; loop.Current += endsOnly ? Math.Max(1, to - from) : 1)
        {
            if ((allowance -= size) < 0 || !Walk(depth + 1, visit, size, ref allowance, endsOnly))
            {
                return false;
            }
        }

        return true;
    }
}
