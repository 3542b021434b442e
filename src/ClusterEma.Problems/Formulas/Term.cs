namespace ClusterEma.Problems.Formulas;

/// <summary>How early a term's value is known.</summary>
internal enum Dependence
{
    Nothing,
    Indices,
    Point,
}

/// <summary>Bounds on a term that is a whole number.</summary>
internal sealed record Interval(double Low, double High)
{
    public static Interval? Of(double low, double high) =>
        double.IsInteger(low) && Math.Max(Math.Abs(low), Math.Abs(high)) <= Ceilings.LargestIndex ? new(low, high) : null;

    public Interval? Apply(string symbol, Interval other)
    {
        double Corner(double a, double b) => Functions.Apply(symbol, a, b);
        var (a, b, c, d) = (Corner(Low, other.Low), Corner(Low, other.High), Corner(High, other.Low), Corner(High, other.High));
        return symbol == "/" ? null : Of(Math.Min(Math.Min(a, b), Math.Min(c, d)), Math.Max(Math.Max(a, b), Math.Max(c, d)));
    }
}

/// <summary>A part of a formula with its names resolved.</summary>
internal abstract class Term(Dependence dependence, Interval? whole = null)
{
    public Dependence Dependence => dependence;

    /// <summary>Set where the term can be computed in integers.</summary>
    public Interval? Whole => whole;

    /// <summary>The value when loading, with each index at its <see cref="Index.Current"/>. Not if it depends on the point.</summary>
    public abstract double Value();

    private static Dependence Latest(params Term[] terms)
    {
        var latest = Dependence.Nothing;
        foreach (var term in terms)
        {
            latest = term.Dependence > latest ? term.Dependence : latest;
        }

        return latest;
    }

    internal sealed class Constant(double value) : Term(Dependence.Nothing, Interval.Of(value, value))
    {
        public override double Value() => value;
    }

    /// <summary>A loop's index, and its range.</summary>
    internal sealed class Index(string name, Term from, Term to, Interval whole) : Term(Dependence.Indices, whole)
    {
        public string Name => name;

        public Term From => from;

        public Term To => to;

        /// <summary>Whether the range follows the length of a program's vector.</summary>
        public bool IsOpen => Latest(from, to) == Dependence.Point;

        public double Current { get; set; }

        public override double Value() => Current;
    }

    internal sealed class Element(Symbol symbol, Term[] indices)
        : Term(symbol.Storage == Storage.Constant ? Latest(indices) : Dependence.Point)
    {
        public Symbol Symbol => symbol;

        public Term[] Indices => indices;

        public override double Value() => Position() is { } position ? symbol.Numbers[position] : double.NaN;

        /// <summary>Where the element is among the symbol's numbers; null if an index is out of range.</summary>
        public int? Position()
        {
            var position = 0;
            for (var i = 0; i < indices.Length; i++)
            {
                var (extent, index) = (symbol.Extents[i], indices[i].Value());
                if (!extent.Holds(index))
                {
                    return null;
                }

                position = (position * extent.Count) + (int)(index - extent.First);
            }

            return position;
        }
    }

    /// <summary>How many numbers a program's vector has at the point.</summary>
    internal sealed class OutputLength(Symbol symbol) : Term(Dependence.Point, new(0, CodeOutput.MostNumbers))
    {
        public Symbol Symbol => symbol;

        public override double Value() => throw new InvalidOperationException("An output has no length when loading.");
    }

    internal sealed class OutputElement(Symbol symbol, Term index) : Term(Dependence.Point)
    {
        public Symbol Symbol => symbol;

        public Term Subscript => index;

        public override double Value() => throw new InvalidOperationException("An output has no value when loading.");
    }

    /// <summary>Operands combined from the left by + - * /, min or max.</summary>
    internal sealed class Chain(Term[] operands, string[] operators) : Term(Latest(operands), Bounds(operands, operators))
    {
        public Term[] Operands => operands;

        public string[] Operators => operators;

        public override double Value()
        {
            var value = operands[0].Value();
            for (var i = 0; i < operators.Length; i++)
            {
                value = Functions.Apply(operators[i], value, operands[i + 1].Value());
            }

            return value;
        }

        private static Interval? Bounds(Term[] operands, string[] operators)
        {
            var whole = operands[0].Whole;
            for (var i = 0; i < operators.Length; i++)
            {
                whole = operands[i + 1].Whole is { } next ? whole?.Apply(operators[i], next) : null;
            }

            return whole;
        }
    }

    /// <summary>1 where every neighbouring pair compares as stated, else 0; NaN where an operand is.</summary>
    internal sealed class Comparison(Term[] operands, string[] operators) : Term(Latest(operands))
    {
        public Term[] Operands => operands;

        public string[] Operators => operators;

        public override double Value()
        {
            var values = Array.ConvertAll(operands, operand => operand.Value());
            return operators.Select((symbol, i) => Functions.Apply(symbol, values[i], values[i + 1])).Aggregate((a, b) => a * b);
        }
    }

    internal sealed class Call(Delegate function, params Term[] arguments) : Term(Latest(arguments))
    {
        public Delegate Function => function;

        public Term[] Arguments => arguments;

        public override double Value() => function is Func<double, double> unary
            ? unary(arguments[0].Value())
            : ((Func<double, double, double>)function)(arguments[0].Value(), arguments[1].Value());
    }

    /// <summary>A power with a small whole exponent other than 0.</summary>
    internal sealed class Power(Term operand, int exponent) : Term(operand.Dependence)
    {
        public Term Operand => operand;

        public int Exponent => exponent;

        public override double Value() => Raise(operand.Value(), exponent);

        // The compiled code's order of products, so that a range checked when loading is the range that runs.
        private static double Raise(double x, int n) =>
            n < 0 ? 1 / Raise(x, -n) : n == 1 ? x : n % 2 == 1 ? Raise(x, n - 1) * x : Raise(x * x, n / 2);
    }

    /// <summary>Gives its operand, and stores it times a factor as the row's next residual.</summary>
    internal sealed class Residual(Term operand, Term factor) : Term(Dependence.Point)
    {
        public Term Operand => operand;

        public Term Factor => factor;

        public override double Value() => throw new InvalidOperationException("A residual has no value when loading.");
    }

    internal sealed class Choice(Term condition, Term then, Term otherwise) : Term(Latest(condition, then, otherwise))
    {
        public Term Condition => condition;

        public Term Then => then;

        public Term Otherwise => otherwise;

        public override double Value() => condition.Value() switch
        {
            double.NaN => double.NaN,
            0 => otherwise.Value(),
            _ => then.Value(),
        };
    }

    /// <summary>A body combined over ranges by +, *, min or max. It is always left to the compiled loop.</summary>
    internal sealed class Reduction(string symbol, Index[] loops, Term body) : Term(Dependence.Point)
    {
        public string Operator => symbol;

        public Index[] Loops => loops;

        public Term Body => body;

        public override double Value() => throw new InvalidOperationException("A reduction has no value when loading.");
    }
}
