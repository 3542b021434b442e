using ClusterEma.Algorithms.Descent;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Formulas;

/// <summary>Collects a problem's formulas: first the names, then the lets, then the objective and the constraints.</summary>
internal sealed class FormulaSet
{
    private readonly Scope _scope = new();
    private readonly List<Statement> _statements = [];
    private readonly List<Statement> _sizes = [];
    private readonly ConstraintNames _constraints;
    private readonly List<Variable> _variables = [];
    private readonly List<CodeOutput> _outputs = [];
    private readonly HashSet<string> _used = [];
    private readonly CheapFormulas _cheap = new();
    private readonly Linearity _linearity = new();

    // The lets that change with the point.
    private readonly Dictionary<string, Formula> _varying = [];
    private int _objectives;
    private int _values;
    private int _memory;
    private int _letValues;
    private int _tokens;
    private int _sizeCount;

    public FormulaSet() => _constraints = new ConstraintNames(_scope);

    public IReadOnlyList<Constraint> Constraints => _constraints.All;

    public IReadOnlyList<string> OutputNames => _outputs.ConvertAll(output => output.Name);

    public int Residuals { get; private set; }

    /// <summary>From the first constraint that fixes the sum of a continuous vector.</summary>
    public Total? Total { get; private set; }

    /// <summary>Whether the objective and the constraints are, by their form.</summary>
    public bool IsLinear => _statements.Where(one => one.Destination != Destination.Memory).All(one => one.Terms.All(_linearity.IsLinear));

    public bool Knows(string name) => _scope.Symbols.ContainsKey(name) || _scope.Tables.ContainsKey(name);

    /// <summary>Whether a formula that has been added mentions the name.</summary>
    public bool Uses(string name) => _used.Contains(name);

    public void Declare(string name, Table table) => _scope.Tables.Add(name, table);

    public void Declare(Symbol symbol) => _scope.Symbols.Add(symbol.Name, symbol);

    /// <summary>Variables are declared in the order of the point's values.</summary>
    public void Declare(Variable variable)
    {
        Extent[] extents = [.. variable.Shape.Select(length => new Extent(1, length))];
        Declare(new Symbol(variable.Name, Storage.Point, _values, extents) { Labels = variable.Labels });
        _values += variable.Count;
        _variables.Add(variable);
    }

    /// <summary>Outputs of the user's code are declared in their order, before any let is bound.</summary>
    public void DeclareOutput(CodeOutput output)
    {
        Declare(new Symbol(output.Name, Storage.Memory, _memory++, []) { Output = output });
        _outputs.Add(output);
        _cheap.AddOutput(output.Name);
    }

    /// <summary>Binds each let after those that it uses. The search keeps its own stack, since a chain of lets may be long.</summary>
    public void AddLets(IEnumerable<KeyValuePair<string, FormulaText>> lets)
    {
        var formulas = new Dictionary<string, Formula>();
        foreach (var (name, text) in lets)
        {
            formulas.Add(name, Parse(text));
            _scope.Symbols.Add(name, null);
        }

        var path = new List<string>();
        var namesSeen = new Dictionary<string, int>();
        foreach (var root in formulas.Keys.Where(name => namesSeen.TryAdd(name, 0)))
        {
            for (path.Add(root); path is [.., var name];)
            {
                var formula = formulas[name];
                if (formula.Names.ElementAtOrDefault(namesSeen[name]++) is not { } used)
                {
                    _scope.Symbols[name] = BindLet(name, formula);
                    path.RemoveAt(path.Count - 1);
                }
                else if (formulas.ContainsKey(used.Text) && _scope.Symbols[used.Text] is null && !IsRecurrence(name, formula, used))
                {
                    path.Add(used.Text);
                    if (!namesSeen.TryAdd(used.Text, 0))
                    {
                        throw formula.Source.Error(used.At, $"[let] has a cycle: {string.Join(" -> ", path[path.IndexOf(used.Text)..])}.");
                    }
                }
            }
        }
    }

    /// <summary>With several objectives, they are added in their order.</summary>
    public void AddObjective(FormulaText text)
    {
        var formula = Parse(text);
        _statements.Add(formula.Loops is [var loop, ..]
            ? throw text.Error(loop.At, "The objective is one number. Put the range inside sum(…), prod(…), min(…) or max(…).")
            : new Statement(Destination.Objective, _objectives++, [], [new Binder(_scope, formula).Bind(formula.Body)], formula.Tokens));
    }

    /// <summary>Makes the residuals of the only objective known, where it is a <see cref="SumOfSquares"/> or a let that is one.</summary>
    public void FindResiduals()
    {
        const int MostUnasked = 20_000;
        var at = _statements.Count - 1;
        if (_statements[at].Terms is [Term.Element { Symbol: { Storage: Storage.Memory, Extents: [], Output: null } let }])
        {
            at = _statements.FindIndex(other => other is { Destination: Destination.Memory, DoneFlag: null } && other.Offset == let.Offset);
        }

        // The constraints that are checked first keep their own copy of a let, without residuals.
        if (at >= 0 && SumOfSquares.Mark(_statements[at].Terms[0]) is (var term, > 0 and <= MostUnasked and var count)
            && _values <= LeastSquares.MostVariables)
        {
            (_statements[at], Residuals) = (_statements[at] with { Terms = [term], FirstResidual = 0 }, (int)count);
        }
    }

    /// <summary>Sets the objective from observed ~ model. The residuals are divided by sigma.</summary>
    public FitFormula SetFit(FormulaText text, FormulaText? sigma)
    {
        var formula = Count(FormulaParser.ParseFit(text));
        var sides = ((Syntax.Call)formula.Body).Arguments;
        var binder = new Binder(_scope, formula);
        var loops = binder.Enter(formula.Loops);
        var extents = ExtentsOf(loops, formula, "A fit's range");
        var count = extents.Aggregate(1.0, (product, extent) => product * extent.Count);
        if (loops is [] || count > OutputLayout.MostResiduals)
        {
            throw text.Error(loops is [] ? text.Text.Length : formula.Loops[0].At, loops is []
                ? "A fit needs the range of its observations, as in d.y[i] ~ a*d.x[i] for i in 1..rows(d)."
                : $"A fit has at most {OutputLayout.MostResiduals:N0} observations.");
        }

        Term[] terms = [binder.Bind(sides[0]), binder.Bind(sides[1]), sigma is null ? new Term.Constant(1) : Sigma(sigma, loops)];
        _scope.Leave(loops.Length);
        var lets = Array.ConvertAll(terms, term => Store(new Symbol("", Storage.Memory, _memory, extents), loops, term, formula.Tokens));
        Term[] elements = [.. lets.Select(let => new Term.Element(let, loops))];
        var residual = new Term.Residual(new Term.Chain(elements, ["-", "/"]), new Term.Constant(1));
        Term[] sum = [new Term.Reduction("+", loops, new Term.Power(residual, 2))];
        _statements.Add(new Statement(Destination.Objective, _objectives++, [], sum, formula.Tokens) { FirstResidual = 0 });
        Residuals = (int)count;
        return new(lets, formula);
    }

    /// <summary><paramref name="isRelative"/> says whether an equality's tolerance shrinks with its sides.</summary>
    public void AddConstraint(FormulaText text, bool isRelative, string? name = null)
    {
        var formula = Parse(text);
        var comparison = formula.Body as Syntax.Comparison
            ?? throw text.Error(formula.Body.At, "A constraint compares two sides by <=, >= or ==.");
        if (comparison.Operators.Find(symbol => symbol.Text is "<" or ">" or "!=") is { } strict)
        {
            var remedy = strict.Text == "!=" ? "Write abs(a - b) >= gap" : $"Write {strict.Text}=, with a margin if you need one";
            throw text.Error(strict.At, $"A constraint cannot use '{strict.Text}'. {remedy}.");
        }

        var binder = new Binder(_scope, formula);
        var loops = binder.Enter(formula.Loops);
        var sides = binder.Sides(comparison);
        Term[] differences = [.. comparison.Operators.Select((symbol, i) =>
            new Term.Chain(symbol.Text == ">=" ? [sides[i + 1], sides[i]] : [sides[i], sides[i + 1]], ["-"]))];
        _statements.Add(new Statement(Destination.Constraints, Constraints.Count, loops, differences, formula.Tokens));
        var isCheap = _cheap.AddConstraint(formula, comparison, _statements[^1]);
        if (loops.Length == 0 && comparison.Operators is [{ Text: "==" }])
        {
            Total ??= TotalOf(sides[0], sides[1]) ?? TotalOf(sides[1], sides[0]);
        }

        var before = Constraints.Count;
        if (_constraints.Add(formula, comparison, isRelative ? sides : null, isCheap, name) is [_, ..] measured)
        {
            Term[] sizes = [.. measured.Select(link => EqualitySize.Measuring(sides[link], sides[link + 1]))];
            _sizes.Add(new Statement(Destination.Constraints, _sizeCount, loops, sizes, 3 * formula.Tokens));
            _sizeCount += (Constraints.Count - before) / differences.Length * measured.Length;
        }

        _scope.Leave(loops.Length);
    }

    /// <summary>
    /// The factory of evaluators, and what shows the named values. They share one compilation, made when the first is needed.
    /// <paramref name="namesOf"/> gives what the indices of a let are called.
    /// </summary>
    public (Func<Evaluator> Create, NamedValues Named) Finish(Func<IOutputSource>? code, Func<Symbol, Formula, string[]?[]> namesOf)
    {
        // A kernel writes the row from its second number on.
        var layout = new Limits(Constraints, 0, _objectives, Residuals).Layout;
        var statements = _statements.ConvertAll(statement => statement switch
        {
            { Destination: Destination.Constraints } => statement with { Offset = layout.FirstConstraint - 1 + statement.Offset },
            { Destination: Destination.Objective, Offset: > 0 } =>
                statement with { Destination = Destination.Constraints, Offset = statement.Offset - 1 },
            { FirstResidual: not null } => statement with { FirstResidual = layout.FirstResidual - 1 },
            _ => statement,
        });
        statements.AddRange(_sizes.Select(size => size with { Offset = layout.FirstSize - 1 + size.Offset }));
        var (kernels, memory) = (new Lazy<Kernel[]>(() => Emitter.Compile(statements)), _memory);
        var usual = new Lazy<double[]>(() => EqualitySize.Usual(kernels.Value, memory, new SearchSpace(_variables), Constraints, layout));
        var compiled = new CompiledFormulas(kernels, memory, layout, usual);
        CodeOutput[] outputs = [.. _outputs];
        var lets = _scope.Symbols.Keys.Where(_varying.ContainsKey).Select(name => _scope.Symbols[name]!);
        return (
            () => code is null ? new FormulaEvaluator(compiled) : new OutputEvaluator(compiled, code(), outputs),
            new NamedValues(compiled, outputs, [.. lets.Select(let => (let, namesOf(let, _varying[let.Name])))]));
    }

    /// <summary>The factory of what computes the constraints that need no output of the user's code.</summary>
    public Func<CheapConstraints> FinishCheap() => _cheap.Finish(_memory);

    /// <summary>
    /// Binds formulas whose values are needed before there is a point, such as bounds. They may use what is declared, and those
    /// <paramref name="lets"/> that need none of the <paramref name="variables"/>. The set serves nothing else afterwards.
    /// </summary>
    public Func<List<Symbol>> Prepare(IEnumerable<FormulaText> texts, Dictionary<string, FormulaText> lets, ICollection<string> variables)
    {
        var formulas = texts.Select(Parse).ToList();
        var needed = new Dictionary<string, FormulaText>();
        for (var open = new Queue<Formula>(formulas); open.TryDequeue(out var formula);)
        {
            foreach (var name in formula.Names)
            {
                if (variables.Contains(name.Text))
                {
                    throw formula.Source.Error(name.At, $"A bound or count cannot depend on the variable '{name.Text}'. Use a constraint.");
                }

                if (lets.TryGetValue(name.Text, out var text) && needed.TryAdd(name.Text, text))
                {
                    open.Enqueue(FormulaParser.Parse(text));
                }
            }
        }

        AddLets(needed);
        var symbols = formulas.ConvertAll(formula =>
            formula is { Body: Syntax.Name { Indices: [] } name, Loops: [] } && new Binder(_scope, formula).Find(name) is { } whole
                ? whole.Complete()
                : BindLet("", formula));
        return () => Compute(symbols);
    }

    private static bool IsRecurrence(string name, Formula formula, Syntax.Name used) =>
        used.Text == name && used.Indices.Count > 0 && formula.Loops is [var first, ..] && used.At < first.At;

    private List<Symbol> Compute(List<Symbol> symbols)
    {
        var memory = new double[_memory];
        foreach (var kernel in Emitter.Compile(_statements))
        {
            kernel([], [], memory, 0);
        }

        return symbols.ConvertAll(symbol => symbol.Storage == Storage.Constant ? symbol : Symbol.Constant(
            symbol.Name, memory.AsSpan(symbol.Offset, symbol.Count).ToArray(), symbol.Extents));
    }

    private Total? TotalOf(Term sum, Term amount) =>
        amount is Term.Constant
        && sum is Term.Reduction
        {
            Operator: "+",
            Loops: [{ From: Term.Constant from, To: Term.Constant to } loop],
            Body: Term.Element { Symbol: { Storage: Storage.Point } vector, Indices: [var index] },
        }
        && index == loop && vector.Extents[0].Holds(from.Value()) && vector.Extents[0].Holds(to.Value())
            ? Total.Constant(_variables, vector.Name, (int)from.Value() - 1, (int)to.Value(), amount.Value())
            : null;

    private static Extent[] ExtentsOf(Term.Index[] loops, Formula formula, string range) =>
    [
        .. loops.Select((loop, i) => loop is not { From: Term.Constant from, To: Term.Constant to }
            ? throw formula.Source.Error(formula.Loops[i].From.At, $"{range} needs constant ends.")
            : from.Value() <= to.Value() ? new Extent((long)from.Value(), (int)(to.Value() - from.Value() + 1))
            : throw formula.Source.Error(formula.Loops[i].From.At, $"{range} needs at least one index, and {from.Value()}..{to.Value()} "
                + $"has none.{(to.Value() == 0 ? " If it counts rows, their table is empty." : "")}")),
    ];

    private Formula Parse(FormulaText text) => Count(FormulaParser.Parse(text));

    private Formula Count(Formula formula)
    {
        _used.UnionWith(formula.Names.Select(name => name.Text));
        return (_tokens += formula.Tokens) <= Ceilings.ProblemTokens
            ? formula
            : throw formula.Source.Error(0, $"The formulas have more than {Ceilings.ProblemTokens:N0} tokens in all.");
    }

    // One that changed with the point would be made large by the search, and would hide any misfit.
    private Term Sigma(FormulaText text, Term.Index[] loops)
    {
        var formula = Parse(text);
        var term = formula.Loops is [] ? new Binder(_scope, formula).Bind(formula.Body)
            : throw text.Error(formula.Loops[0].At, $"'sigma' uses the fit's own index, as in d.error[{loops[0].Name}], and has no range.");
        if (!_linearity.IsConstant(term))
        {
            throw text.Error(0, "'sigma' cannot depend on a variable or an output.");
        }

        _ = term.Dependence == Dependence.Point || _scope.Walk(
            () => _ = term.Value() is > 0 and < double.PositiveInfinity ? 0
                : throw text.Error(0, $"'sigma' must be above 0, but is {Quantities.Text(term.Value())}{_scope.Position}."),
            formula.Tokens);
        return term;
    }

    private Symbol BindLet(string name, Formula formula)
    {
        var binder = new Binder(_scope, formula);
        var loops = binder.Enter(formula.Loops);
        var extents = ExtentsOf(loops, formula, "The range of a let");
        var symbol = new Symbol(name, Storage.Memory, _memory, extents);
        if (name.Length > 0 && loops.Length > 0)
        {
            (_scope.Symbols[name], binder.Defining) = (symbol, new Term.Element(symbol, loops));
        }

        var term = binder.Bind(formula.Body);
        _scope.Leave(loops.Length);
        if (term is Term.Constant && loops.Length == 0)
        {
            return Symbol.Constant(name, [term.Value()]);
        }

        Store(symbol, loops, term, formula.Tokens);
        _cheap.AddLet(name, formula, _statements[^1]);
        if (_statements[^1].DoneFlag is null)
        {
            _varying[name] = formula;
        }

        _letValues += symbol.Count;
        return _letValues <= Ceilings.LetValues
            ? symbol
            : throw binder.Error(0, $"[let] holds more than {Ceilings.LetValues:N0} numbers.");
    }

    // The symbol's numbers lie at the end of the memory so far.
    private Symbol Store(Symbol symbol, Term.Index[] loops, Term term, int tokens)
    {
        _memory += symbol.Count;
        var doneFlag = _linearity.AddLet(symbol.Offset, term) ? _memory++ : (int?)null;
        _statements.Add(new Statement(Destination.Memory, symbol.Offset, loops, [term], tokens) { DoneFlag = doneFlag });
        return symbol;
    }
}
