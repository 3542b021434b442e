namespace ClusterEma.Problems.Formulas;

/// <summary>Tells from their form how formulas depend on the variables. Lets are added in the order in which they are computed.</summary>
internal sealed class Linearity
{
    // By the offset of each let. Any other memory holds an output of the user's code.
    private readonly Dictionary<int, Degree> _lets = [];

    private enum Degree
    {
        Constant,
        Linear,
        Other,
    }

    /// <summary>Returns whether the let is the same at every point.</summary>
    public bool AddLet(int offset, Term term)
    {
        // A let that uses its own earlier elements is at least what the rest of it is.
        _lets[offset] = Degree.Constant;
        _lets[offset] = DegreeOf(term);
        return (_lets[offset] = DegreeOf(term)) == Degree.Constant;
    }

    public bool IsConstant(Term term) => DegreeOf(term) == Degree.Constant;

    public bool IsLinear(Term term) => DegreeOf(term) != Degree.Other;

    private Degree DegreeOf(Term term) => term switch
    {
        { Dependence: not Dependence.Point } => Degree.Constant,
        Term.Element element => ConstantOrOther(element.Indices) == Degree.Other ? Degree.Other : element.Symbol.Storage switch
        {
            Storage.Point => Degree.Linear,
            Storage.Memory => _lets.GetValueOrDefault(element.Symbol.Offset, Degree.Other),
            _ => Degree.Constant,
        },
        Term.Chain chain => chain.Operators.Zip(chain.Operands.Skip(1))
            .Aggregate(DegreeOf(chain.Operands[0]), (left, next) => Combined(left, next.First, DegreeOf(next.Second))),
        Term.Choice choice => DegreeOf(choice.Condition) == Degree.Constant
            ? Combined(DegreeOf(choice.Then), "+", DegreeOf(choice.Otherwise))
            : Degree.Other,
        Term.Reduction sum => Array.Exists(sum.Loops, loop => loop.IsOpen) ? Degree.Other
            : DegreeOf(sum.Body) is var body ? Combined(body, sum.Operator, body) : default,
        Term.Power power => power.Exponent == 1 ? DegreeOf(power.Operand) : ConstantOrOther([power.Operand]),
        Term.Call call => ConstantOrOther(call.Arguments),
        Term.Comparison comparison => ConstantOrOther(comparison.Operands),
        _ => Degree.Other,
    };

    private Degree ConstantOrOther(Term[] terms) =>
        Array.TrueForAll(terms, term => DegreeOf(term) == Degree.Constant) ? Degree.Constant : Degree.Other;

    private static Degree Combined(Degree left, string symbol, Degree right) => symbol switch
    {
        "+" or "-" => left > right ? left : right,
        "*" when left == Degree.Constant => right,
        "*" or "/" when right == Degree.Constant => left,
        _ => left == Degree.Constant && right == Degree.Constant ? Degree.Constant : Degree.Other,
    };
}
