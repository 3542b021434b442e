using System.Runtime.CompilerServices;
using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>Whether an objective should be small or large.</summary>
public enum Sense
{
    /// <summary>Smaller is better.</summary>
    Minimize,

    /// <summary>Larger is better.</summary>
    Maximize,
}

/// <summary>A condition on one of an evaluation's numbers: at most 0, or for an equality within the problem's tolerance of 0.</summary>
internal sealed record Constraint(string Name, bool IsEquality = false);

/// <summary>Variables, an objective and constraints.</summary>
public sealed partial class Problem
{
    internal const double DefaultTolerance = 1e-6;

    private readonly Constraint[] _constraints;
    private Func<Evaluator> _createEvaluator;

    internal Problem(
        string name, IEnumerable<Variable> variables, Func<Evaluator> createEvaluator, IEnumerable<Constraint>? constraints = null) =>
        (Name, Space, _createEvaluator, _constraints) = (name, new SearchSpace(variables), createEvaluator, [.. constraints ?? []]);

    /// <summary>The name under which results show it.</summary>
    public string Name { get; }

    /// <summary>What the search may change.</summary>
    public IReadOnlyList<Variable> Variables => Space.Variables;

    /// <summary>Whether the objective should be small or large.</summary>
    public Sense Sense { get; internal init; }

    /// <summary>How far from 0 an equality may be.</summary>
    public double Tolerance { get; internal init; } = DefaultTolerance;

    /// <summary>Whether evaluating it starts a user's program or loads a user's assembly.</summary>
    internal bool RunsCode { get; init; }

    internal SearchSpace Space { get; }

    internal Pacing Pacing { get; init; }

    internal IReadOnlyList<Constraint> Constraints => _constraints;

    /// <summary>What an equality says that some variables sum to, for algorithms that can keep it.</summary>
    internal Total? Total { get; init; }

    internal Limits Limits => new([.. _constraints.Select(constraint => constraint.IsEquality)], Tolerance);

    /// <summary>An evaluator of the user's values.</summary>
    internal Evaluator CreateEvaluator() => _createEvaluator();

    /// <summary>An evaluator of points of the box.</summary>
    internal Evaluator CreateBoxEvaluator() =>
        Space.IsIdentity ? CreateEvaluator() : new DecodingEvaluator(Space, CreateEvaluator()) { IsWhole = Pacing == Pacing.Whole };

    /// <summary>The same problem, with each evaluator of the user's values wrapped.</summary>
    internal Problem Through(Func<Evaluator, Evaluator> wrap)
    {
        var copy = (Problem)MemberwiseClone();
        copy._createEvaluator = () => wrap(CreateEvaluator());
        return copy;
    }

    /// <summary>A value in the user's sense as a cost, and back.</summary>
    internal double Signed(double number) => Sense == Sense.Maximize ? -number : number;

    /// <summary>How far a constraint's number is inside its limit; negative outside.</summary>
    internal double Slack(int constraint, double number) => _constraints[constraint].IsEquality ? Tolerance - Math.Abs(number) : 0 - number;

    /// <summary>Places one row of <see cref="Outputs"/> in the ordering. NaN or an infinity anywhere in it is a failure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Fitness Judge(ReadOnlySpan<double> row)
    {
        var violation = 0.0;
        for (var i = 1; i < row.Length; i++)
        {
            if (!double.IsFinite(row[i]))
            {
                return Fitness.Failed;
            }

            violation = Math.Min(violation + Math.Max(0, -Slack(i - 1, row[i])), double.MaxValue);
        }

        return double.IsFinite(row[0]) ? new Fitness(Signed(row[0]), violation) : Fitness.Failed;
    }

    /// <summary>Names the number that made <see cref="Judge"/> fail this row.</summary>
    internal string DescribeFailure(ReadOnlySpan<double> row)
    {
        var index = Array.FindIndex(row.ToArray(), number => !double.IsFinite(number));
        return $"{(index == 0 ? "The objective" : $"Constraint '{_constraints[index - 1].Name}'")} gave {Quantities.Text(row[index])}.";
    }
}
