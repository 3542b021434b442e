using System.Globalization;

namespace ClusterEma.Problems.Formulas;

/// <summary>Recursive descent, one method per precedence, so that nesting is counted and each mistake has its own message.</summary>
internal sealed class FormulaParser
{
    private readonly FormulaText _source;
    private readonly Tokens _tokens;
    private readonly List<Syntax.Name> _names = [];
    private readonly HashSet<string> _indices = [];
    private int _depth;

    private FormulaParser(FormulaText source) => (_source, _tokens) = (source, new Tokens(source));

    public static Formula Parse(FormulaText source) => new FormulaParser(source).Whole(isFit: false);

    /// <summary>Reads observed ~ model, whose body is a call of ~ with those two.</summary>
    public static Formula ParseFit(FormulaText source) => new FormulaParser(source).Whole(isFit: true);

    private Formula Whole(bool isFit)
    {
        var body = isFit ? Sum() : Expression();
        body = !isFit ? body
            : _tokens.Take("~") ? new Syntax.Call(body.At, "~", [body, Expression()], [])
            : throw _source.Error(
                _tokens.At, "A fit has ~ between what was observed and the model, as in d.y[i] ~ a*d.x[i] for i in 1..9.");
        var loops = Loops();
        return _tokens.Kind == TokenKind.End
            ? new Formula(_source, body, loops, _names.FindAll(name => !_indices.Contains(name.Text)), _tokens.Count)
            : throw Unexpected("an operator or the end of the formula");
    }

    private Syntax Expression() => Nested(() => Logic("or", "||", () => Logic("and", "&&", Negation)));

    private Syntax Nested(Func<Syntax> parse)
    {
        var outer = Deepen();
        var result = parse();
        _depth = outer;
        return result;
    }

    private int Deepen() =>
        _depth <= Ceilings.Nesting ? _depth++ : throw _source.Error(_tokens.At, $"The formula nests more than {Ceilings.Nesting} deep.");

    private Syntax Logic(string word, string symbol, Func<Syntax> operand)
    {
        var first = operand();
        return _tokens.Take(word) || _tokens.Take(symbol)
            ? new Syntax.Call(first.At, word, [first, Nested(() => Logic(word, symbol, operand))], [])
            : first;
    }

    private Syntax Negation()
    {
        var at = _tokens.At;
        return _tokens.Take("not") ? new Syntax.Call(at, "not", [Nested(Negation)], []) : Comparison();
    }

    private Syntax Comparison()
    {
        var at = _tokens.At;
        var (operands, operators) = Series(Sum, "<", "<=", ">", ">=", "==", "!=");
        return operators.Count == 0 ? operands[0] : new Syntax.Comparison(at, operands, operators, _tokens.At);
    }

    private Syntax Sum() => Chain(Product, "+", "-");

    private Syntax Product() => Chain(Signed, "*", "/");

    private Syntax Chain(Func<Syntax> operand, params ReadOnlySpan<string> symbols)
    {
        var (operands, operators) = Series(operand, symbols);
        return operators.Count == 0 ? operands[0] : new Syntax.Chain(operands, operators);
    }

    private (List<Syntax> Operands, List<Syntax.Operator> Operators) Series(Func<Syntax> operand, params ReadOnlySpan<string> symbols)
    {
        List<Syntax> operands = [operand()];
        List<Syntax.Operator> operators = [];
        while (symbols.Contains(_tokens.Text))
        {
            operators.Add(new(_tokens.At, _tokens.Text));
            _tokens.Advance();
            operands.Add(operand());
        }

        return (operands, operators);
    }

    private Syntax Signed()
    {
        var at = _tokens.At;
        return _tokens.Take("-") ? new Syntax.Call(at, "-", [Nested(Signed)], []) : _tokens.Take("+") ? Nested(Signed) : Power();
    }

    private Syntax Power()
    {
        var operand = Operand();
        return _tokens.Take("^") || _tokens.Take("**") ? new Syntax.Call(operand.At, "pow", [operand, Nested(Signed)], []) : operand;
    }

    private Syntax Operand()
    {
        var (at, text, kind) = (_tokens.At, _tokens.Text, _tokens.Kind);
        if (_tokens.Take("("))
        {
            var inner = Expression();
            Expect(")");
            return inner;
        }

        if (kind is TokenKind.Symbol or TokenKind.End)
        {
            throw Unexpected("a number, a name or '('");
        }

        _tokens.Advance();
        return kind switch
        {
            TokenKind.Number => Number(at, text),
            TokenKind.Label => new Syntax.Label(at, text[1..^1]),
            _ => _tokens.Take("(") ? Call(at, text) : Name(at, text),
        };
    }

    private Syntax.Number Number(int at, string text) =>
        double.TryParse(text.Replace("_", "", StringComparison.Ordinal), CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? new Syntax.Number(at, value)
            : throw _source.Error(at, $"{text} is too large for a number.");

    private Syntax.Call Call(int at, string function)
    {
        var arguments = _tokens.Is(")") ? [] : Arguments();
        var loops = arguments.Count == 1 ? Loops() : [];
        Expect(")");
        return new Syntax.Call(at, function, arguments, loops);
    }

    private Syntax.Name Name(int at, string text)
    {
        var name = new Syntax.Name(at, text, []);
        _names.Add(name);
        while (_tokens.Take("["))
        {
            name.Indices.AddRange(Arguments());
            Expect("]");
        }

        return name;
    }

    private List<Syntax> Arguments()
    {
        List<Syntax> arguments = [Expression()];
        while (_tokens.Take(","))
        {
            arguments.Add(Expression());
        }

        return arguments;
    }

    private List<Syntax.Loop> Loops()
    {
        List<Syntax.Loop> loops = [];
        while (_tokens.Take("for"))
        {
            var (at, index) = (_tokens.At, _tokens.Text);
            if (!Tokens.IsName(index))
            {
                throw Unexpected("the name of an index, as in 'for i in 1..10',");
            }

            _indices.Add(index);
            _tokens.Advance();
            Expect("in");
            var from = Expression();
            Expect("..");
            loops.Add(new Syntax.Loop(at, index, from, Expression()));
        }

        return loops;
    }

    private void Expect(string symbol)
    {
        if (!_tokens.Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    private InputException Unexpected(string expected)
    {
        var hint = _tokens.Text switch
        {
            "=" => " Write ==, <= or >=.",
            "%" => " Write mod(a, b).",
            "≤" or "≥" => " Write <= or >=.",
            "−" or "–" => " Write the minus sign as -.",
            "×" or "·" => " Write a product with *.",
            "²" or "³" => " Write a power with ^.",
            "!" => " Write not.",
            "~" => " It belongs once in 'fit', between what was observed and the model.",
            _ when (_tokens.Kind is TokenKind.Name or TokenKind.Number || _tokens.Is("(")) && expected is not ("'in'" or "'..'")
                && !expected.EndsWith(',') => " A product needs its *.",
            _ => "",
        };
        var found = _tokens.Kind == TokenKind.End ? "the formula ends" : $"found '{_tokens.Text}'";
        return _source.Error(_tokens.At, $"Expected {expected} but {found}.{hint}");
    }
}
