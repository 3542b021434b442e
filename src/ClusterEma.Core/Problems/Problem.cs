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

/// <summary>Variables, an objective and constraints.</summary>
public sealed partial class Problem
{
    internal const double DefaultTolerance = 1e-6;

    private Constraint[] _constraints;
    private Limits? _limits;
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

    /// <summary>
    /// How far apart the sides of an equality may be. Unless it was stated, it is relative to sides that are smaller than 1 and not 0.
    /// </summary>
    public double Tolerance { get; internal init; } = DefaultTolerance;

    /// <summary>Whether evaluating it starts a user's program or loads a user's assembly.</summary>
    internal bool RunsCode { get; init; }

    /// <summary>What was read in a way that the user may not have meant. Every result repeats it.</summary>
    internal IReadOnlyList<string> Warnings { get; set; } = [];

    /// <summary>Whether it is the result of <see cref="WithAbsoluteEqualities"/>.</summary>
    internal bool KeepsAbsoluteEqualities { get; private set; }

    internal SearchSpace Space { get; }

    internal Pacing Pacing { get; init; }

    internal IReadOnlyList<Constraint> Constraints => _constraints;

    /// <summary>What an equality says that some variables sum to, for algorithms that can keep it.</summary>
    internal Total? Total { get; init; }

    internal Limits Limits => _limits ??= new(_constraints, Tolerance);

    internal OutputLayout Layout => Limits.Layout;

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

    /// <summary>The problem as the first release judged it, for a saved <see cref="AskTell"/> whose points were judged so.</summary>
    internal Problem WithAbsoluteEqualities()
    {
        if (Array.Find(_constraints, constraint => constraint.HasMeasuredSize || constraint.Size < 1) is not { } relative)
        {
            return this;
        }

        var copy = (Problem)MemberwiseClone();
        (copy._constraints, copy._limits) = ([.. _constraints.Select(c => new Constraint(c.Name, c.IsEquality))], null);
        (copy.KeepsAbsoluteEqualities, copy.Warnings) = (true, [.. Warnings, AbsoluteEqualityWarning(relative)]);
        return copy;
    }

    internal static string AbsoluteEqualityWarning(Constraint equality) =>
        $"This run began with an earlier release, so '{equality.Name}' holds within 1e-6 even where its sides are smaller. "
        + "A new run judges it relative to them.";

    /// <summary>A value in the user's sense as a cost, and back.</summary>
    internal double Signed(double number) => Sense == Sense.Maximize ? -number : number;

    /// <summary>Places one row of <see cref="Outputs"/> in the ordering. NaN or an infinity anywhere in it is a failure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Fitness Judge(ReadOnlySpan<double> row)
    {
        var violation = _constraints.Length == 0 ? 0 : Limits.ViolationIn(row);
        return double.IsFinite(row[0]) && double.IsFinite(violation) ? new Fitness(Signed(row[0]), violation) : Fitness.Failed;
    }

    /// <summary>Names the number that made <see cref="Judge"/> fail this row.</summary>
    internal string DescribeFailure(ReadOnlySpan<double> row)
    {
        var index = Array.FindIndex(row.ToArray(), number => !double.IsFinite(number));
        var source = index < Layout.FirstConstraint ? "The objective" : $"Constraint '{_constraints[index - Layout.FirstConstraint].Name}'";
        return $"{source} gave {Quantities.Text(row[index])}.";
    }
}
