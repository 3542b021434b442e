using System.Runtime.CompilerServices;
using ClusterEma.Input;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>Variables, one or several objectives, and constraints.</summary>
public sealed partial class Problem
{
    internal const double DefaultTolerance = 1e-6;

    private readonly Goal[] _goals = [];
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

    /// <summary>Whether the objective should be small or large. With several, the first.</summary>
    public Sense Sense { get => IsTradeOff ? _goals[0].Sense : field; internal init; }

    /// <summary>The objectives of a trade-off. Empty where there is one objective.</summary>
    public IReadOnlyList<Goal> Goals { get => _goals; internal init => _goals = [.. value]; }

    internal bool IsTradeOff => _goals.Length > 0;

    /// <summary>For each objective, what turns its value into a cost.</summary>
    internal double[] Signs => IsTradeOff ? Array.ConvertAll(_goals, goal => goal.Sign) : [Signed(1)];

    /// <summary>How many residuals an evaluation gives, where the objective is a sum of their squares or rises with it.</summary>
    internal int Residuals { get; set; }

    /// <summary>Whether the user has said that the residuals are errors of measurement, from which standard errors follow.</summary>
    internal bool IsFit { get; init; }

    /// <summary>Whether an evaluation is only arithmetic, so that one outside a run's budget costs its user nothing.</summary>
    internal bool IsFormula { get => field && !RunsCode && !IsStatedInCode; init; } = true;

    /// <summary>The named values at a point, from its values and what the user's code gave there. It calls no such code.</summary>
    internal Func<double[], OutputValues?, IReadOnlyList<VariableValue>> NamedValuesAt { get; init; } =
        (_, named) => [.. named?.Names.Zip(named.Numbers, (name, numbers) => new VariableValue(name, [], numbers, null)) ?? []];

    /// <summary>Those named values that every point has, each with the headings of its columns.</summary>
    internal Func<IEnumerable<(string Name, string[] Titles)>> NamedColumns { get; init; } = () => [];

    /// <summary>By a variable's name, see <see cref="VariableValue.IndexNames"/>.</summary>
    internal IReadOnlyDictionary<string, string[]?[]> IndexNames { get; init; } = new Dictionary<string, string[]?[]>();

    /// <summary>
    /// How far apart the sides of an equality may be. Unless it was stated, it is relative to sides that are smaller than 1 and not 0.
    /// </summary>
    public double Tolerance { get; internal init; } = DefaultTolerance;

    /// <summary>Whether its user has said that the same point gives another value each time.</summary>
    internal bool IsNoisy { get; init; }

    /// <summary>
    /// Whether it is a test function that adds noise of its own. A search that notices this need not warn. It is not
    /// <see cref="IsNoisy"/>, since the papers report its luckiest values.
    /// </summary>
    internal bool AddsNoise { get; init; }

    /// <summary>Whether evaluating it starts a user's program or loads a user's assembly.</summary>
    internal bool RunsCode { get; init; }

    /// <summary>Whether its evaluations have working folders: see <see cref="Evaluator.TakeFolder"/>.</summary>
    internal bool HasFolders { get; init; }

    /// <summary>Where all copies of its program work, if they have no folders of their own.</summary>
    internal string? SharedFolder { get; init; }

    /// <summary>What was read in a way that the user may not have meant. Every result repeats it.</summary>
    internal IReadOnlyList<string> Warnings { get; set; } = [];

    /// <summary>Whether it is the result of <see cref="AsFirstRelease"/>.</summary>
    internal bool IsOfFirstRelease { get; private set; }

    /// <summary>
    /// Whether each call counts: inequalities that need none are checked first, and the last call checks the best point again.
    /// </summary>
    internal bool IsCostly { get; set; }

    /// <summary>After how many failures of a program that has never worked the run stops, where the user has said so.</summary>
    internal int? GiveUpAfter { get; init; }

    /// <summary>Whether a point of its grid that comes again is answered from memory.</summary>
    internal bool RemembersPoints { get; init; }

    /// <summary>The names of a program's outputs, whose numbers an evaluator leaves in <see cref="Outputs.Named"/>.</summary>
    internal IReadOnlyList<string> NamedOutputs { get; init; } = [];

    /// <summary>Makes what computes the constraints that are <see cref="Constraint.IsPrechecked"/>, for one thread.</summary>
    internal Func<CheapConstraints>? CreateCheapConstraints { get; init; }

    internal SearchSpace Space { get; }

    internal Pacing Pacing { get; init; }

    internal IReadOnlyList<Constraint> Constraints => _constraints;

    /// <summary>What an equality says that some variables sum to, for algorithms that can keep it.</summary>
    internal Total? Total { get; init; }

    internal Limits Limits => _limits ??= new(_constraints, Tolerance, Math.Max(1, _goals.Length), Residuals);

    internal OutputLayout Layout => Limits.Layout;

    /// <summary>The problem without what <see cref="Through"/> has put around its evaluators.</summary>
    internal Problem Unwrapped { get => field ?? this; private set; }

    /// <summary>An evaluator of the user's values.</summary>
    internal Evaluator CreateEvaluator() => _createEvaluator();

    /// <summary>An evaluator of points of the box.</summary>
    internal Evaluator CreateBoxEvaluator() =>
        Space.IsIdentity ? CreateEvaluator() : new DecodingEvaluator(Space, CreateEvaluator()) { IsWhole = Pacing == Pacing.Whole };

    /// <summary>Null where no constraint is checked first.</summary>
    internal Precheck? CreatePrecheck() =>
        IsCostly && Array.Exists(_constraints, constraint => constraint.IsPrechecked) ? new(Space, _constraints, CreateCheapConstraints!())
            : null;

    /// <summary>
    /// Fills in the sizes of equalities and the residuals of formulas, in a row whose objectives and constraints are told. Sizes that need
    /// a program are taken as 1. The row may end before its residuals.
    /// </summary>
    internal void Complete(double[] values, Span<double> row)
    {
        var sizes = row.Slice(Layout.FirstSize, Layout.Sizes);
        sizes.Fill(1);
        if (row.Length > Layout.FirstSize && IsFormula)
        {
            using var evaluator = CreateEvaluator();
            var outputs = new Outputs(1, Layout);
            evaluator.Evaluate(Points.Single(values), outputs);
            outputs.Row(0)[Layout.FirstSize..row.Length].CopyTo(row[Layout.FirstSize..]);
            foreach (ref var size in sizes)
            {
                size = size > 0 ? size : 1;
            }
        }
    }

    /// <summary>A point whose values and outputs are known from elsewhere. Residuals that its row lacks are NaN.</summary>
    internal Evaluated Known(double[] values, double[] row) =>
        new(Space.Encode(values), [.. row, .. Enumerable.Repeat(double.NaN, Layout.Width - row.Length)], Judge(row));

    /// <summary>The same problem, with each evaluator of the user's values wrapped.</summary>
    internal Problem Through(Func<Evaluator, Evaluator> wrap)
    {
        var copy = (Problem)MemberwiseClone();
        (copy._createEvaluator, copy.Unwrapped) = (() => wrap(CreateEvaluator()), Unwrapped);
        return copy;
    }

    /// <summary>The problem as the first release searched it, for a saved <see cref="AskTell"/> that began there.</summary>
    internal Problem AsFirstRelease()
    {
        var relative = Array.Find(_constraints, constraint => constraint.HasMeasuredSize || constraint.Size < 1);
        var copy = (Problem)MemberwiseClone();
        (copy._constraints, copy._limits) = ([.. _constraints.Select(c => new Constraint(c.Name, c.IsEquality))], null);
        (copy.IsOfFirstRelease, copy.IsCostly, copy.Residuals) = (true, false, 0);
        copy.Warnings = relative is null ? Warnings : [.. Warnings, AbsoluteEqualityWarning(relative)];
        return copy;
    }

    internal static string AbsoluteEqualityWarning(Constraint equality) =>
        $"This run began with an earlier release, so '{equality.Name}' holds within 1e-6 even where its sides are smaller. "
        + "A new run judges it relative to them.";

    /// <summary>See <see cref="VariableValue.Title"/>.</summary>
    internal string TitleOf(Variable variable, int element) => Shape.ElementName(
        variable.Name, variable.Shape, element, variable.Kind == VariableKind.Permutation
            ? null
            : IndexNames.GetValueOrDefault(variable.Name));

    /// <summary>A value in the user's sense as a cost, and back.</summary>
    internal double Signed(double number) => Sense == Sense.Maximize ? -number : number;

    /// <summary>
    /// Places one row of <see cref="Outputs"/> in the ordering. NaN or an infinity in an objective or a constraint is
    /// a failure. Of several objectives only the first is its cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Fitness Judge(ReadOnlySpan<double> row)
    {
        var violation = _constraints.Length + _goals.Length == 0 ? 0 : Limits.ViolationIn(row);
        return double.IsFinite(row[0]) && double.IsFinite(violation) ? new Fitness(Signed(row[0]), violation) : Fitness.Failed;
    }

    /// <summary>Names the number that made <see cref="Judge"/> fail this row.</summary>
    internal string DescribeFailure(ReadOnlySpan<double> row)
    {
        var index = Array.FindIndex(row.ToArray(), number => !double.IsFinite(number));
        var source = index < _goals.Length ? $"The objective '{_goals[index].Name}'"
            : index < Layout.FirstConstraint ? "The objective"
            : $"Constraint '{_constraints[index - Layout.FirstConstraint].Name}'";
        return $"{source} gave {Quantities.Text(row[index])}.";
    }
}
