using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace ClusterEma.Problems.Formulas;

/// <summary>Turns statements into machine code, through expression trees.</summary>
internal sealed class Emitter
{
    // The JIT stops optimizing a very long method, and the tree compiler recurses once per operator.
    private const int KernelTokens = 1000;
    private const int LongestRun = 8;

    private readonly ParameterExpression _point = Parameter(typeof(ReadOnlySpan<double>));
    private readonly ParameterExpression _constraints = Parameter(typeof(Span<double>));
    private readonly ParameterExpression _memory = Parameter(typeof(double[]));
    private readonly ParameterExpression _objective = Parameter(typeof(double));
    private readonly Dictionary<Term, ParameterExpression> _indices = [];

    // Values at fixed places of the point are loaded once per kernel, since the JIT inlines only so many calls in a method.
    private readonly Dictionary<int, ParameterExpression> _loaded = [];

    // A tree fetches and casts a constant array at every use, so each is put in a local before the loops.
    private readonly Dictionary<double[], ParameterExpression> _arrays = [];

    // The let that is being emitted: its offset, and the place of the element that it computes next.
    private (int Offset, ParameterExpression Next)? _let;

    private ParameterExpression? _nextResidual;

    public static Kernel[] Compile(List<Statement> statements)
    {
        var emitter = new Emitter();
        var (kernels, body, tokens) = (new List<Kernel>(), new List<Expression>(), 0);
        for (var i = 0; i < statements.Count; i++)
        {
            body.Add(emitter.Emit(statements[i]));
            tokens += statements[i].Tokens;
            if (i + 1 == statements.Count || tokens + statements[i + 1].Tokens > KernelTokens)
            {
                kernels.Add(emitter.Compile(body));
                (body, tokens) = ([], 0);
            }
        }

        return [.. kernels];
    }

    private static MethodCallExpression Reach(string method, params Expression[] arguments) =>
        Call(typeof(Access).GetMethod(method)!, arguments);

    private static BlockExpression With(Expression value, Func<ParameterExpression, Expression> use)
    {
        var local = Expression.Variable(value.Type);
        return Block([local], Assign(local, value), use(local));
    }

    private static Expression Apply(string symbol, Expression a, Expression b) => symbol switch
    {
        "+" => Add(a, b),
        "-" => Subtract(a, b),
        "*" => Multiply(a, b),
        "/" => Divide(a, b),
        "min" or "max" => Call(typeof(Math).GetMethod(symbol == "min" ? nameof(Math.Min) : nameof(Math.Max), [a.Type, b.Type])!, a, b),
        "<" => LessThan(a, b),
        "<=" => LessThanOrEqual(a, b),
        ">" => GreaterThan(a, b),
        ">=" => GreaterThanOrEqual(a, b),
        "==" => Equal(a, b),
        _ => NotEqual(a, b),
    };

    private static Expression Fold(Term.Chain chain, Func<Term, Expression> emit)
    {
        var value = emit(chain.Operands[0]);
        var total = Expression.Variable(value.Type);
        var steps = new List<Expression>();
        for (var i = 0; i < chain.Operators.Length; i++)
        {
            if (i % LongestRun == LongestRun - 1)
            {
                steps.Add(Assign(total, value));
                value = total;
            }

            value = Apply(chain.Operators[i], value, emit(chain.Operands[i + 1]));
        }

        return steps.Count == 0 ? value : Block([total], [.. steps, value]);
    }

    private static Expression Raise(ParameterExpression operand, int exponent) => exponent switch
    {
        < 0 => Divide(Constant(1.0), Raise(operand, -exponent)),
        1 => operand,
        2 => Multiply(operand, operand),
        _ when exponent % 2 == 1 => Multiply(Raise(operand, exponent - 1), operand),
        _ => With(Multiply(operand, operand), square => Raise(square, exponent / 2)),
    };

    // Every comparison but != is false for NaN, so the test for NaN stays off the true path.
    private static ConditionalExpression Branch(string symbol, Expression a, Expression b, Expression then, Expression otherwise) =>
        symbol == "!="
            ? Branch("==", a, b, otherwise, then)
            : Condition(Apply(symbol, a, b), then, Condition(AndAlso(Equal(a, a), Equal(b, b)), otherwise, Constant(double.NaN)));

    private Kernel Compile(List<Expression> body)
    {
        var loads = _loaded.Select(load => Assign(load.Value, Reach(nameof(Access.Load), _point, Constant(load.Key))));
        var arrays = _arrays.Select(array => Assign(array.Value, Constant(array.Key)));
        var block = Block([.. _loaded.Values, .. _arrays.Values], [.. loads, .. arrays, .. body, _objective]);
        _arrays.Clear();
        _loaded.Clear();
        return Lambda<Kernel>(block, _point, _constraints, _memory, _objective).Compile();
    }

    private Expression Emit(Statement statement) => statement.FirstResidual is not { } first ? EmitTerms(statement)
        : With(Constant(first), next =>
        {
            _nextResidual = next;
            return EmitTerms(statement);
        });

    private Expression EmitTerms(Statement statement)
    {
        if (statement.Destination == Destination.Objective)
        {
            return Assign(_objective, Real(statement.Terms[0]));
        }

        var all = statement.Loops.Length == 0
            ? Block(statement.Terms.Select((term, i) => Store(term, Constant(statement.Offset + i))))
            : With(Constant(statement.Offset), next =>
            {
                _let = statement.Destination == Destination.Memory ? (statement.Offset, next) : null;
                return Repeat(statement.Loops, () => Block(statement.Terms.Select(term => Store(term, PostIncrementAssign(next)))));
            });
        _let = null;
        return statement.DoneFlag is { } flag && ArrayAccess(_memory, Constant(flag)) is var done
            ? IfThen(NotEqual(done, Constant(1.0)), Block(all, Assign(done, Constant(1.0))))
            : all;

        Expression Store(Term term, Expression position) => With(Real(term), value => statement.Destination == Destination.Memory
            ? Assign(ArrayAccess(_memory, position), value)
            : Reach(nameof(Access.Store), _constraints, position, value));
    }

    private Expression Real(Term term) => term switch
    {
        Term.Constant => Constant(term.Value()),
        Term.Index => Convert(_indices[term], typeof(double)),
        Term.Element { Symbol: { Storage: Storage.Point } symbol, Indices: [] } => Loaded(symbol.Offset),
        Term.Element { Symbol: { Storage: Storage.Point, Extents: [var extent] } symbol, Indices: [Term.Constant index] }
            when extent.Holds(index.Value()) => Loaded(symbol.Offset + (int)(index.Value() - extent.First)),
        Term.Element element => Element(element),
        Term.OutputLength length => Reach(nameof(Access.OutputLength), _memory, Constant(length.Symbol.Offset)),
        Term.OutputElement { Symbol: var symbol } element =>
            Reach(nameof(Access.OutputElement), _memory, Constant(symbol.Offset), Real(element.Subscript), Constant(symbol.Name)),
        Term.Chain chain => Fold(chain, Real),
        Term.Call call => Call(call.Function.Method, call.Arguments.Select(Real)),
        Term.Power power => With(Real(power.Operand), operand => Raise(operand, power.Exponent)),
        Term.Residual residual => With(Real(residual.Operand), value => With(Multiply(value, Real(residual.Factor)), weighted =>
            Block(Reach(nameof(Access.Store), _constraints, PostIncrementAssign(_nextResidual!), weighted), value))),
        Term.Comparison { Operators.Length: 1 } => Choose(term, Constant(1.0), Constant(0.0)),
        Term.Comparison comparison => Links(comparison),
        Term.Choice choice => Choose(choice.Condition, Real(choice.Then), Real(choice.Otherwise)),
        _ => Reduce((Term.Reduction)term),
    };

    private Expression Whole(Term term) => term switch
    {
        Term.Constant => Constant((long)term.Value()),
        Term.Index => _indices[term],
        Term.Chain { Whole: not null } chain => Fold(chain, Whole),
        _ => Convert(Real(term), typeof(long)),
    };

    private ParameterExpression Loaded(int position) =>
        _loaded.TryGetValue(position, out var local) ? local : _loaded[position] = Expression.Variable(typeof(double));

    private ParameterExpression Held(double[] numbers) =>
        _arrays.TryGetValue(numbers, out var local) ? local : _arrays[numbers] = Expression.Variable(typeof(double[]));

    private Expression Element(Term.Element element)
    {
        var symbol = element.Symbol;
        Expression? position = null;
        for (var i = 0; i < element.Indices.Length; i++)
        {
            var within = Position(element.Indices[i], symbol.Extents[i], symbol.Name);
            position = position is null ? within : Add(Multiply(position, Constant(symbol.Extents[i].Count)), within);
        }

        position = position is null ? Constant(symbol.Offset) : Add(position, Constant(symbol.Offset));
        if (symbol.Storage == Storage.Memory && _let is var (offset, next) && offset == symbol.Offset)
        {
            // A later element would still hold its value at the last point.
            position = With(position, own => Condition(
                LessThan(own, next), own, Throw(Reach(nameof(Access.NotEarlier), Constant(symbol.Name)), typeof(int))));
        }

        return symbol.Storage == Storage.Point
            ? Reach(nameof(Access.Load), _point, position)
            : ArrayIndex(symbol.Storage == Storage.Memory ? _memory : Held(symbol.Numbers), position);
    }

    private Expression Position(Term index, Extent extent, string name) => index.Whole switch
    {
        null => Reach(nameof(Access.Position), Real(index), Constant(extent.First), Constant(extent.Count), Constant(name)),
        var whole when extent.Holds(whole.Low) && extent.Holds(whole.High) =>
            Convert(Subtract(Whole(index), Constant(extent.First)), typeof(int)),
        _ => Reach(nameof(Access.WholePosition), Whole(index), Constant(extent.First), Constant(extent.Count), Constant(name)),
    };

    private Expression Choose(Term condition, Expression then, Expression otherwise) => condition switch
    {
        Term.Comparison { Operands: [{ Whole: not null } a, { Whole: not null } b], Operators: [var symbol] } =>
            Condition(Apply(symbol, Whole(a), Whole(b)), then, otherwise),
        Term.Comparison { Operands: [var a, var b], Operators: [var symbol] } =>
            With(Real(a), left => With(Real(b), right => Branch(symbol, left, right, then, otherwise))),
        _ => With(Real(condition), value => Branch("!=", value, Constant(0.0), then, otherwise)),
    };

    private BlockExpression Links(Term.Comparison chain) => With(Real(chain.Operands[0]), left => With(Constant(1.0), all =>
        Block(chain.Operators.Select((symbol, i) => With(Real(chain.Operands[i + 1]), right =>
            Block(MultiplyAssign(all, Branch(symbol, left, right, Constant(1.0), Constant(0.0))), Assign(left, right), all))))));

    // An empty min or max is an infinity, which a min or max around it ignores, and which otherwise fails the evaluation.
    private BlockExpression Reduce(Term.Reduction reduction) => With(
        Constant(reduction.Operator switch { "+" => 0, "*" => 1, "min" => double.PositiveInfinity, _ => double.NegativeInfinity }),
        total => Block(
            Repeat(reduction.Loops, () => With(Real(reduction.Body), value => Assign(total, Apply(reduction.Operator, total, value)))),
            total));

    private Expression Repeat(Term.Index[] loops, Func<Expression> body) => loops is not [var loop, ..]
        ? body()
        : With(Whole(loop.To), last => With(Whole(loop.From), index =>
        {
            _indices[loop] = index;
            var done = Label();
            var turn = Block(Repeat(loops[1..], body), IfThen(GreaterThan(PreIncrementAssign(index), last), Break(done)));
            return IfThen(LessThanOrEqual(index, last), Loop(turn, done));
        }));
}
