using System.Runtime.ExceptionServices;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Objectives;

namespace ClusterEma;

// How a problem is stated in code. Each step gives a new problem.
public sealed partial class Problem
{
    private readonly Statement? _statement;

    private Problem(Statement statement)
    {
        var (space, objective, rules) = (statement.Space, statement.Objective, statement.Rules);
        (_statement, Name, Space, Pacing) = (statement, statement.Name, space, objective.Pacing);
        (Sense, Tolerance, IsNoisy) = (statement.Sense, statement.Tolerance ?? DefaultTolerance, statement.IsNoisy);
        (_goals, Residuals, IsFit) = (statement.Goals, statement.Observations, statement.Observations > 0);
        _createEvaluator = () => new CodeEvaluator(space, objective, rules);
        (IsCostly, CreateCheapConstraints) =
            (statement.IsCostly, () => (values, numbers) => Rule.MeasureAll(rules, new(space, [.. values]), numbers));
        _constraints = [.. rules.Select(rule => new Constraint(rule.Name, rule.Limit.IsEquality)
        {
            Size = statement.Tolerance is null ? rule.Limit.Size : 1,
            IsPrechecked = statement.IsCostly && rule.Measure is not null && !rule.Limit.IsEquality,
        })];
    }

    /// <summary>How a response becomes constraints. For a file or the catalogue it holds each constraint's own number.</summary>
    internal Rule[] Rules =>
        _statement?.Rules ?? [.. _constraints.Select(c => new Rule(c.Name, null, c.IsEquality ? Limit.EqualTo(0) : Limit.AtMost(0)))];

    internal bool IsStatedInCode => _statement is not null;

    private Statement Stated =>
        _statement ?? throw new InputException($"The problem '{Name}' is from a file or the catalogue, and cannot be changed in code.");

    /// <summary>A problem whose objective should be small. Several threads may call it at once; what it throws fails that point.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Minimize(Func<Candidate, double> objective, params IEnumerable<Variable> variables) =>
        Minimize(Objective.Of(objective), variables);

    /// <summary>A problem whose objective should be small, and also gives the outputs that constraints limit.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Minimize(Func<Candidate, Response> objective, params IEnumerable<Variable> variables) =>
        Minimize(Objective.Of(objective), variables);

    /// <summary>A problem whose asynchronous, batch or external objective should be small.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Minimize(Objective objective, params IEnumerable<Variable> variables) =>
        Of(Sense.Minimize, objective, variables);

    /// <summary>A problem whose objective should be large. Several threads may call it at once; what it throws fails that point.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Maximize(Func<Candidate, double> objective, params IEnumerable<Variable> variables) =>
        Maximize(Objective.Of(objective), variables);

    /// <summary>A problem whose objective should be large, and also gives the outputs that constraints limit.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Maximize(Func<Candidate, Response> objective, params IEnumerable<Variable> variables) =>
        Maximize(Objective.Of(objective), variables);

    /// <summary>A problem whose asynchronous, batch or external objective should be large.</summary>
    /// <exception cref="InputException">There is no variable, or two have one name.</exception>
    public static Problem Maximize(Objective objective, params IEnumerable<Variable> variables) =>
        Of(Sense.Maximize, objective, variables);

    /// <summary>
    /// A problem with 2 to 10 objectives, whose result is a <see cref="RunResult.Front"/>. A <see cref="Response"/> has a value for each.
    /// </summary>
    /// <exception cref="InputException">There is no variable, or two variables or two objectives have one name.</exception>
    public static Problem TradeOff(IEnumerable<Goal> goals, Func<Candidate, Response> objective, params IEnumerable<Variable> variables) =>
        TradeOff(goals, Objective.Of(objective), variables);

    /// <summary>A problem with 2 to 10 objectives that are computed asynchronously, in batches or externally.</summary>
    /// <exception cref="InputException">There is no variable, or two variables or two objectives have one name.</exception>
    public static Problem TradeOff(IEnumerable<Goal> goals, Objective objective, params IEnumerable<Variable> variables) =>
        new(Minimize(objective, variables).Stated with { Goals = Goal.Checked(goals) });

    /// <summary>
    /// A least-squares fit. Its value is the sum of the squared residuals, and its result has <see cref="Solution.Fit"/>.
    /// </summary>
    /// <param name="observations">How many residuals a point has, up to 100,000.</param>
    /// <param name="residuals">Each observation less the model's value, divided by its uncertainty if that differs between them.</param>
    /// <param name="variables">The model's parameters.</param>
    /// <exception cref="InputException">There is no variable or observation, or two variables have one name.</exception>
    public static Problem Fit(int observations, Func<Candidate, IEnumerable<double>> residuals, params IEnumerable<Variable> variables)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        return Fit(observations, Objective.Of(point => Response.OfResiduals(residuals(point))), variables);
    }

    /// <summary>A least-squares fit whose asynchronous, batch or external objective gives <see cref="Response.OfResiduals"/>.</summary>
    /// <exception cref="InputException">There is no variable or observation, or two variables have one name.</exception>
    public static Problem Fit(int observations, Objective objective, params IEnumerable<Variable> variables) =>
        observations is >= 1 and <= OutputLayout.MostResiduals
            ? new(Minimize(objective, variables).Stated with { Observations = observations })
            : throw new InputException($"A fit has 1 to {OutputLayout.MostResiduals:N0} observations, not {observations}.");

    /// <summary>This problem with a limit on what <paramref name="measure"/> computes from a point.</summary>
    /// <exception cref="InputException">The name is taken, or the problem was not stated in code.</exception>
    public Problem SubjectTo(string name, Func<Candidate, double> measure, Limit limit)
    {
        ArgumentNullException.ThrowIfNull(measure);
        return With(name, measure, limit);
    }

    /// <summary>This problem with a limit on the output of this name in the objective's <see cref="Response"/>.</summary>
    /// <exception cref="InputException">The output has a limit in that direction, or the problem was not stated in code.</exception>
    public Problem SubjectTo(string output, Limit limit) => With(output, null, limit);

    /// <summary>This problem with an absolute <see cref="Tolerance"/> for all of its equalities.</summary>
    /// <exception cref="InputException">It is negative or not finite, or the problem was not stated in code.</exception>
    public Problem WithTolerance(double tolerance) => tolerance >= 0 && double.IsFinite(tolerance)
        ? new(Stated with { Tolerance = tolerance })
        : throw new InputException($"The tolerance must be a finite number from 0 up, not {Quantities.Text(tolerance)}.");

    /// <summary>
    /// This problem with its objective treated as a costly simulator, as a problem file's program is. An inequality that has a measure
    /// of its own is checked first, and a point that breaks it costs no call and no budget. The last call evaluates the best point again,
    /// and <see cref="RunResult.Warnings"/> says so if it differs.
    /// </summary>
    /// <exception cref="InputException">The problem was not stated in code.</exception>
    public Problem AsCostly() => new(Stated with { IsCostly = true });

    /// <summary>
    /// This problem with an objective that gives another value each time for the same point. A twentieth of the budget, from 4 to 200
    /// calls, evaluates the answer again. The result is their mean, with its <see cref="Solution.StandardError"/>.
    /// </summary>
    /// <exception cref="InputException">The problem was not stated in code.</exception>
    public Problem AsNoisy() => new(Stated with { IsNoisy = true });

    /// <summary>
    /// Describes a point whose evaluation you have already, for <see cref="RunOptions.KnownPoints"/>. The objective is not called.
    /// </summary>
    /// <param name="values">Every variable's numbers in the problem's order, with a label as its index.</param>
    /// <param name="response">What the objective gave there.</param>
    /// <exception cref="InputException">A value is outside its bounds or off its grid, or the response lacks an output.</exception>
    public Solution Describe(IEnumerable<double> values, Response response)
    {
        ArgumentNullException.ThrowIfNull(response);
        var (point, outputs) = (values.ToArray(), new Outputs(1, Layout));
        Space.Validate(point);
        Rule.Record(Rules, new Candidate(Space, point), response, outputs, 0);
        if (outputs.TakeError(0) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        Complete(point, outputs.Row(0));
        return Solution.Of(this, point, [.. outputs.Row(0)], named: outputs.Named(0));
    }

    /// <summary>This problem under another <see cref="Name"/>.</summary>
    /// <exception cref="InputException">The name is empty, or the problem was not stated in code.</exception>
    public Problem WithName(string name) =>
        string.IsNullOrWhiteSpace(name) ? throw new InputException("A problem needs a name.") : new(Stated with { Name = name });

    /// <summary>Evaluates one point on this thread. What the objective throws reaches the caller.</summary>
    /// <param name="values">Every variable's numbers in the problem's order, with a label as its index.</param>
    /// <exception cref="InputException">A value is outside its bounds or off its grid.</exception>
    public Solution Evaluate(params IEnumerable<double> values)
    {
        var solution = Solution.At(this, [.. values], out var failure);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return solution;
    }

    private static Problem Of(Sense sense, Objective objective, IEnumerable<Variable> variables)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(variables);
        return new(new Statement("problem", new SearchSpace(variables), sense, objective, [], null));
    }

    private Problem With(string name, Func<Candidate, double>? measure, Limit limit)
    {
        ArgumentNullException.ThrowIfNull(limit);
        return string.IsNullOrWhiteSpace(name) ? throw new InputException("A constraint needs a name.")
            : Stated.Rules.Any(rule => rule.Name == name && !rule.Limit.IsOpposite(limit))
                ? throw new InputException($"Two constraints are named '{name}'. Only a lower and an upper limit may share a name.")
            : new(Stated with { Rules = [.. Stated.Rules, new Rule(name, measure, limit)] });
    }

    private sealed record Statement(string Name, SearchSpace Space, Sense Sense, Objective Objective, Rule[] Rules, double? Tolerance)
    {
        public bool IsCostly { get; init; }

        public bool IsNoisy { get; init; }

        public Goal[] Goals { get; init; } = [];

        public int Observations { get; init; }
    }
}
