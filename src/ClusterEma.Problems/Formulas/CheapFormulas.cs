using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Finds the inequalities that need no output of the user's code, and compiles them with the lets that they use.</summary>
internal sealed class CheapFormulas
{
    // The outputs, and the lets that depend on one.
    private readonly HashSet<string> _needCall = [];
    private readonly List<(string Name, Formula Formula, Statement Statement)> _lets = [];
    private readonly List<Statement> _constraints = [];
    private readonly HashSet<string> _used = [];

    public void AddOutput(string name) => _needCall.Add(name);

    /// <summary>Each let comes after those that it uses.</summary>
    public void AddLet(string name, Formula formula, Statement statement)
    {
        if (formula.Names.Exists(used => _needCall.Contains(used.Text)))
        {
            _needCall.Add(name);
        }
        else
        {
            _lets.Add((name, formula, statement));
        }
    }

    /// <summary>Returns for each link of the comparison whether it can be checked before a call.</summary>
    public bool[] AddConstraint(Formula formula, Syntax.Comparison chain, Statement statement)
    {
        var isCheap = new bool[chain.Operators.Count];
        if (_needCall.Count == 0)
        {
            return isCheap;
        }

        // The names of each side, and last those of the ranges.
        var names = formula.Names.ToLookup(
            name => name.At >= chain.End ? -1 : chain.Operators.Count(symbol => symbol.At < name.At), name => name.Text);
        for (var link = 0; link < isCheap.Length; link++)
        {
            string[] own = [.. names[link], .. names[link + 1], .. names[-1]];
            isCheap[link] = chain.Operators[link].Text != "==" && !_needCall.Overlaps(own);
            _used.UnionWith(isCheap[link] ? own : []);
        }

        if (isCheap.Contains(true))
        {
            Term[] terms = [.. statement.Terms.Select((term, link) => isCheap[link] ? term : new Term.Constant(double.NaN))];
            _constraints.Add(statement with { Terms = terms });
        }

        return isCheap;
    }

    /// <summary>The factory for <see cref="Problem.CreateCheapConstraints"/>. All that it makes share one compilation.</summary>
    public Func<CheapConstraints> Finish(int memorySize)
    {
        var statements = new List<Statement>();
        foreach (var (_, formula, statement) in _lets.AsEnumerable().Reverse().Where(entry => _used.Contains(entry.Name)))
        {
            _used.UnionWith(formula.Names.Select(name => name.Text));
            statements.Add(statement);
        }

        statements.Reverse();
        statements.AddRange(_constraints);
        var kernels = new Lazy<Kernel[]>(() => Emitter.Compile(statements));
        return () =>
        {
            var memory = new double[memorySize];
            return (values, numbers) =>
            {
                foreach (var kernel in kernels.Value)
                {
                    kernel(values, numbers, memory, 0);
                }
            };
        };
    }
}
