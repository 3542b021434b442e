using ClusterEma.Input;

namespace ClusterEma.Problems.Formulas;

/// <summary>Resolves one formula's names and functions, folds its constants, and finds the mistakes that are not syntax.</summary>
internal sealed class Binder(Scope scope, Formula formula)
{
    private const int LargestMultipliedPower = 16;

    // What a range over a program's vector counts for, among the turns of all loops.
    private const int OpenRangeTurns = 1000;

    private static readonly string[] OtherFunctions = ["if", "sum", "prod", "min", "max", "len", "rows", "columns"];

    /// <summary>For a let with a range: the element that the formula computes.</summary>
    public Term.Element? Defining { get; set; }

    public Term Bind(Syntax syntax) => Folded(syntax switch
    {
        Syntax.Number number => new Term.Constant(number.Value),
        Syntax.Name name => LabelsOf(name) is [var first, ..]
            ? throw Error(name.At, $"'{name.Text}' is a label, not a number. Compare it, as in if({name.Text} == '{first}', 1, 0).")
            : Name(name),
        Syntax.Chain chain => new Term.Chain([.. chain.Operands.Select(Bind)], [.. chain.Operators.Select(symbol => symbol.Text)]),
        Syntax.Comparison comparison => new Term.Comparison(Sides(comparison), [.. comparison.Operators.Select(symbol => symbol.Text)]),
        Syntax.Call call => Call(call),
        _ => throw Error(syntax.At, "A label can only be compared, by == or !=, with a variable that has labels as choices."),
    });

    public Term[] Sides(Syntax.Comparison comparison)
    {
        if (comparison.Operators is not [{ Text: "==" or "!=" }]
            || comparison.Operands.Find(side => LabelsOf(side) is not null) is not Syntax.Name choice)
        {
            return [.. comparison.Operands.Select(Bind)];
        }

        var labels = LabelsOf(choice)!;
        return [.. comparison.Operands.Select(side => side switch
        {
            Syntax.Label label when labels.Contains(label.Text) => new Term.Constant(Array.IndexOf(labels, label.Text)),
            Syntax.Label label =>
                throw Error(label.At, $"'{choice.Text}' has no choice '{label.Text}'.{Spelling.HintOrList(label.Text, labels)}"),
            Syntax.Name name when LabelsOf(name)?.SequenceEqual(labels) == true => Name(name),
            _ => throw Error(
                side.At, $"Compare '{choice.Text}' with a label in quotes, such as '{labels[0]}', or a variable with the same choices."),
        })];
    }

    /// <summary>Binds the ranges and enters them. The caller leaves them.</summary>
    public Term.Index[] Enter(List<Syntax.Loop> loops) => [.. loops.Select(loop => Enter(loop, mayBeOpen: false))];

    public Symbol? Find(Syntax.Name name)
    {
        try
        {
            return scope.Find(name.Text);
        }
        catch (InputException error)
        {
            throw Error(name.At, error.Message);
        }
    }

    public InputException Error(int at, string message) => formula.Source.Error(at, message);

    private static Term Folded(Term term) =>
        term.Dependence == Dependence.Nothing && term is not Term.Constant ? new Term.Constant(term.Value()) : term;

    private static Term Truth(Term term, string symbol) =>
        term is Term.Comparison && symbol == "!=" ? term : Folded(new Term.Comparison([term, new Term.Constant(0)], [symbol]));

    private static Term Power(Term operand, Term exponent) => (exponent is Term.Constant ? exponent.Value() : 0) switch
    {
        0.5 => new Term.Call(Functions.Unary["sqrt"], operand),
        var n when n != 0 && double.IsInteger(n) && Math.Abs(n) <= LargestMultipliedPower => new Term.Power(operand, (int)n),
        _ => new Term.Call(Functions.Binary["pow"], operand, exponent),
    };

    private string[]? LabelsOf(Syntax syntax) => syntax is Syntax.Name name ? scope.Symbols.GetValueOrDefault(name.Text)?.Labels : null;

    private Term Name(Syntax.Name name)
    {
        if (Find(name) is not { } symbol)
        {
            var term = scope.Indices.FirstOrDefault(index => index.Name == name.Text) ?? (Term)Builtin(name);
            return name.Indices.Count == 0 ? term : throw Error(name.At, $"'{name.Text}' is a single number and takes no index.");
        }

        if (symbol.Output is { } output && (output.IsVector ??= name.Indices.Count > 0))
        {
            return name.Indices is [var index]
                ? new Term.OutputElement(symbol, Subscript(index, symbol.Name, new Extent(1, CodeOutput.MostNumbers)))
                : throw Error(name.At, $"'{name.Text}' is a vector and takes one index, as in {name.Text}[1].");
        }

        if (name.Indices.Count != symbol.Extents.Length)
        {
            throw Error(name.At, symbol.Extents.Length switch
            {
                0 => $"'{name.Text}' is a single number and takes no index.",
                1 => $"'{name.Text}' is a vector and takes one index, as in {name.Text}[{symbol.Extents[0].First}].",
                var rank => $"'{name.Text}' takes {rank} indices, not {name.Indices.Count}.",
            });
        }

        var element = new Term.Element(symbol, [.. name.Indices.Select((index, i) => Subscript(index, symbol.Name, symbol.Extents[i]))]);
        if (symbol.Gap is not null && (element.Dependence == Dependence.Point || !scope.Walk(CheckCell, formula.Tokens)))
        {
            symbol.Complete();
        }

        if (ReferenceEquals(symbol, Defining?.Symbol) && !scope.IsGuarded && element.Indices.All(i => i.Dependence != Dependence.Point))
        {
            scope.Probe(CheckEarlier, formula.Tokens);
        }

        return element;

        void CheckEarlier()
        {
            if (element.Position() >= Defining!.Position())
            {
                throw Error(name.At, $"{Access.NotEarlier(name.Text).Message[..^1]}{scope.Position}.");
            }
        }

        void CheckCell()
        {
            if (element.Position() is { } position && double.IsNaN(symbol.Numbers[position]))
            {
                throw symbol.Gap(position);
            }
        }
    }

    private Term.Constant TableSize(Syntax.Call call) =>
        call.Arguments is [Syntax.Name { Indices: [] } name] && scope.Tables.TryGetValue(name.Text, out var table)
            ? new Term.Constant(call.Function == "rows" ? table.Rows.Count : table.Matrix().Columns)
            : call.Arguments is [Syntax.Name { Indices: [] } own] && Find(own) is { Extents: [var rows, var columns] }
            ? new Term.Constant(call.Function == "rows" ? rows.Count : columns.Count)
            : throw Error(call.At, $"'{call.Function}' takes the name of a table in [data], or of a matrix."
                + (call.Arguments[0] is Syntax.Name other ? Spelling.Hint(other.Text, scope.Tables.Keys) : ""));

    private Term.Constant Builtin(Syntax.Name name) => name.Text switch
    {
        "pi" => new Term.Constant(Math.PI),
        "e" => new Term.Constant(Math.E),
        _ when name.Text.Split('.') is [var table, _, ..] =>
            throw Error(name.At, $"'{name.Text}' is not defined: [data] has no table '{table}'.{Spelling.Hint(table, scope.Tables.Keys)}"),
        _ => throw Error(name.At, $"'{name.Text}' is not defined."
            + Spelling.Hint(
                name.Text, [.. scope.Symbols.Keys.Where(key => key != name.Text), .. scope.Indices.Select(i => i.Name), "pi", "e"])),
    };

    private Term Subscript(Syntax syntax, string name, Extent extent)
    {
        var index = Bind(syntax);
        var proven = index.Whole is { } whole && extent.Holds(whole.Low) && extent.Holds(whole.High);
        if (!proven && index.Dependence != Dependence.Point && !scope.IsGuarded)
        {
            scope.Probe(Check, formula.Tokens);
        }

        return index;

        void Check()
        {
            if (!extent.Holds(index.Value()))
            {
                throw Error(syntax.At, $"{extent.Fault(name, index.Value())}{scope.Position}.");
            }
        }
    }

    private Term.Index Enter(Syntax.Loop loop, bool mayBeOpen)
    {
        if (scope.Symbols.ContainsKey(loop.Index) || scope.Tables.ContainsKey(loop.Index)
            || scope.Indices.Any(index => index.Name == loop.Index))
        {
            throw Error(loop.At, $"The name '{loop.Index}' is taken. Give this index another.");
        }

        var (from, to) = (Bind(loop.From), Bind(loop.To));
        if (!mayBeOpen && Array.Exists([from, to], end => end is { Dependence: Dependence.Point, Whole: not null }))
        {
            throw Error(loop.At, "The length of a program's vector can end a range only inside sum, prod, min or max. "
                + "Write a number here, or limit all elements at once, as in max(flow) <= 5.");
        }

        return Enter(loop.At, new Term.Index(loop.Index, from, to, Hull(Bounds(from, loop.From.At), Bounds(to, loop.To.At))));

        static Interval Hull(Interval from, Interval to) => new(from.Low, Math.Max(from.Low, to.High));
    }

    private Term.Index Enter(int at, Term.Index loop)
    {
        scope.Enter(loop);
        scope.Turns += scope.Indices.Aggregate(1.0, (turns, index) => turns * Width(index));
        return scope.Depth > Ceilings.Nesting ? throw Error(at, $"The formula nests more than {Ceilings.Nesting} deep.")
            : scope.Turns > Ceilings.LoopTurns
                ? throw Error(at, $"The loops make more than {Ceilings.LoopTurns:N0} turns in one evaluation.")
            : loop;

        // A window such as i-1..i+1 is as wide wherever it lies.
        static double Width(Term.Index index) =>
            Anchor(index.From) is (Term.Index a, var from) && Anchor(index.To) is (Term.Index b, var to) && a == b
                ? Math.Max(1, to - from + 1)
                : Math.Min(index.Whole!.High - index.Whole.Low + 1, index.IsOpen ? OpenRangeTurns : double.MaxValue);

        static (Term, double) Anchor(Term term) =>
            term is Term.Chain { Operands: [var index, Term.Constant step], Operators: [var sign and ("+" or "-")] }
            ? (index, Functions.Apply(sign, 0, step.Value()))
            : (term, 0);
    }

    private Interval Bounds(Term end, int at)
    {
        if (end is { Dependence: Dependence.Point, Whole: null })
        {
            throw Error(at, "A range cannot depend on a variable, a sum or an indexed let. Use a fixed range, and if(…) inside it.");
        }

        var bounds = end.Whole;
        if (bounds is null && !scope.Walk(Widen, formula.Tokens))
        {
            throw Error(at, "This range takes too long to check. Write its ends with +, -, *, min and max only.");
        }

        return bounds ?? new Interval(0, 0);

        void Widen()
        {
            var value = end.Value();
            bounds = Interval.Of(value, value) is null
                ? throw Error(at, $"A range needs whole numbers within ±1e15, not {Quantities.Text(value)}{scope.Position}.")
                : new Interval(Math.Min(bounds?.Low ?? value, value), Math.Max(bounds?.High ?? value, value));
        }
    }

    private Term Call(Syntax.Call call)
    {
        var (name, arguments) = (call.Function, call.Arguments);
        if (name is "sum" or "prod" or "min" or "max")
        {
            return Reduction(call, name switch { "sum" => "+", "prod" => "*", _ => name });
        }

        var count = name switch
        {
            "if" => 3,
            _ when name is "and" or "or" || Functions.Binary.ContainsKey(name) => 2,
            _ when name is "-" or "not" or "len" or "rows" or "columns" || Functions.Unary.ContainsKey(name) => 1,
            _ when scope.Symbols.ContainsKey(name) =>
                throw Error(call.At, $"'{name}' is not a function. An index needs [ ], a product its *."),
            _ => throw Error(call.At, $"There is no function '{name}'."
                + Spelling.Hint(name, [.. Functions.Unary.Keys, .. Functions.Binary.Keys, .. OtherFunctions])),
        };
        if (call.Loops.Count > 0 || arguments.Count != count)
        {
            throw Error(call.At, call.Loops.Count > 0
                ? $"'{name}' takes no range; only sum, prod, min and max do."
                : $"'{name}' takes {count} argument{(count == 1 ? "" : "s")}, not {arguments.Count}.");
        }

        if (name is "rows" or "columns")
        {
            return TableSize(call);
        }

        if (name == "len")
        {
            var vector = Vector(call, "len(x)");
            return vector.Output is null ? new Term.Constant(vector.Extents[0].Count) : new Term.OutputLength(vector);
        }

        var first = Bind(arguments[0]);
        return name switch
        {
            "-" => new Term.Chain([first, new Term.Constant(-1)], ["*"]),
            "not" => Truth(first, "=="),
            "and" => new Term.Choice(first, Truth(Guarded(first, true, arguments[1]), "!="), new Term.Constant(0)),
            "or" => new Term.Choice(first, new Term.Constant(1), Truth(Guarded(first, false, arguments[1]), "!=")),
            "if" => new Term.Choice(first, Guarded(first, true, arguments[1]), Guarded(first, false, arguments[2])),
            "pow" => Power(first, Bind(arguments[1])),
            _ =>
                count == 1 ? new Term.Call(Functions.Unary[name], first) : new Term.Call(Functions.Binary[name], first, Bind(arguments[1])),
        };
    }

    private Term Guarded(Term condition, bool holds, Syntax branch)
    {
        scope.Enter(condition, holds);
        var term = Bind(branch);
        scope.Leave(1);
        return term;
    }

    private Term Reduction(Syntax.Call call, string symbol)
    {
        if (call.Arguments.Count > 1)
        {
            return new Term.Chain([.. call.Arguments.Select(Bind)], [.. Enumerable.Repeat(symbol, call.Arguments.Count - 1)]);
        }

        var vector = call.Loops.Count > 0
            ? null
            : Vector(call, $"{call.Function}(x), several arguments, or a range: {call.Function}(x[i] for i in 1..3)");
        Term.Index[] loops = vector switch
        {
            null => [.. call.Loops.Select(loop => Enter(loop, mayBeOpen: true))],
            { Extents: [_, ..] } => [.. vector.Extents.Select(extent => Enter(call.At, new Term.Index(
                "", new Term.Constant(extent.First), new Term.Constant(extent.Last),
                new(extent.First, Math.Max(extent.First, extent.Last)))))],
            _ => [Enter(call.At, new Term.Index("", new Term.Constant(1), new Term.OutputLength(vector), new(1, CodeOutput.MostNumbers)))],
        };
        var body = vector is null ? Bind(call.Arguments[0])
            : vector.Output is null ? new Term.Element(vector, loops)
            : new Term.OutputElement(vector, loops[0]);
        scope.Leave(loops.Length);
        return new Term.Reduction(symbol, loops, body);
    }

    private Symbol Vector(Syntax.Call call, string example)
    {
        if (call.Arguments is [Syntax.Name { Indices: [] } name])
        {
            if (Find(name) is { Output: { } output } open && (output.IsVector ??= true))
            {
                return open;
            }

            if (Find(name) is { Extents.Length: > 0 } vector && (vector.Extents.Length == 1 || call.Function != "len")
                && (vector.Labels is null || call.Function == "len"))
            {
                return call.Function == "len" ? vector : vector.Complete();
            }

            // A misspelt name is the likelier mistake, and has the better message.
            Bind(name);
        }

        throw Error(call.At, $"'{call.Function}' takes a vector, as in {example}.");
    }
}
