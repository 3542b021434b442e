using ClusterEma.Model;

namespace ClusterEma;

/// <summary>What one variable holds at a point.</summary>
public sealed record VariableValue
{
    internal VariableValue(string name, IReadOnlyList<int> shape, IReadOnlyList<double> numbers, IReadOnlyList<string>? labels) =>
        (Name, Shape, Numbers, Labels) = (name, shape, numbers, labels);

    /// <summary>The variable's name.</summary>
    public string Name { get; }

    /// <summary>Whether it is a vector, even one of length 1, or a matrix.</summary>
    public bool IsVector => Shape.Count > 0;

    /// <summary>See <see cref="Variable.Shape"/>. A matrix has its numbers row by row.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>Its numbers; for a choice between labels, their indices from 0.</summary>
    public IReadOnlyList<double> Numbers { get; }

    /// <summary>The chosen labels, for a choice between labels.</summary>
    public IReadOnlyList<string>? Labels { get; }

    internal string ElementName(int index) => Model.Shape.ElementName(Name, Shape, index);
}

/// <summary>How one constraint stands at a point.</summary>
public sealed record ConstraintValue
{
    internal ConstraintValue(string name, bool isEquality, double value, double slack) =>
        (Name, IsEquality, Value, Slack) = (name, isEquality, value, slack);

    /// <summary>The constraint as the user wrote or named it.</summary>
    public string Name { get; }

    /// <summary>Whether it is an equality.</summary>
    public bool IsEquality { get; }

    /// <summary>The excess of an inequality, which holds at 0 and below, or the difference between an equality's sides.</summary>
    public double Value { get; }

    /// <summary>How far it is inside its limit; negative where it is broken.</summary>
    public double Slack { get; }

    /// <summary>Whether it holds.</summary>
    public bool IsSatisfied => Slack >= 0;
}

/// <summary>A point and its evaluation, in the user's terms.</summary>
public sealed class Solution
{
    internal Solution()
    {
    }

    /// <summary>The objective's value, in the user's sense also when maximizing.</summary>
    public double Value { get; internal init; }

    /// <summary>Under noise <see cref="Value"/> is a mean of fresh evaluations, and this is its standard error. Otherwise null.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// The sum of the amounts by which constraints are broken; infinite where the evaluation failed. An equality that is judged relative
    /// to its sides counts in parts of them.
    /// </summary>
    public double Violation { get; internal init; }

    /// <summary>Whether every constraint holds.</summary>
    public bool IsFeasible => Violation == 0;

    /// <summary>The variables, in the problem's order.</summary>
    public IReadOnlyList<VariableValue> Variables { get; internal init; } = [];

    /// <summary>The constraints, in the problem's order.</summary>
    public IReadOnlyList<ConstraintValue> Constraints { get; internal init; } = [];

    private Layout Layout => field ??= new(Variables.Select(variable => (variable.Name, variable.Shape, variable.Numbers.Count)));

    /// <summary>The value of a variable that is no vector; for a choice between labels, its index from 0.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public double this[string name] => Variables[Layout.FindSingle(name).Variable].Numbers[0];

    /// <summary>The numbers of a vector.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public IReadOnlyList<double> Vector(string name) => Variables[Layout.Find(name).Variable].Numbers;

    /// <summary>The numbers of a matrix, by row and column from 0.</summary>
    /// <exception cref="InputException">There is no such matrix.</exception>
    public double[,] Matrix(string name) => Shape.Matrix(name, Layout.Find(name).Shape, [.. Vector(name)]);

    /// <summary>The label that a choice between labels has taken.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public string Label(string name) => Variables[Layout.FindSingle(name).Variable].Labels?[0] ?? throw Layout.NoLabels(name);

    /// <summary>Every variable's numbers in the problem's order, as <see cref="RunOptions.StartingPoints"/> takes them.</summary>
    public double[] ToArray() => [.. Variables.SelectMany(variable => variable.Numbers)];

    /// <summary>Describes the user's <paramref name="values"/> and their row of <see cref="Outputs"/>.</summary>
    internal static Solution Of(Problem problem, double[] values, double[] outputs, double? standardError = null)
    {
        var variables = new List<VariableValue>();
        var first = 0;
        foreach (var variable in problem.Variables)
        {
            var numbers = values[first..(first += variable.Count)];
            var labels = variable.Labels is { } options ? Array.ConvertAll(numbers, index => options[(int)index]) : null;
            variables.Add(new VariableValue(variable.Name, variable.Shape, numbers, labels));
        }

        return new Solution
        {
            Value = outputs[0],
            StandardError = standardError,
            Violation = problem.Judge(outputs).Violation,
            Variables = variables,
            Constraints = [.. problem.Constraints.Select((c, i) =>
                new ConstraintValue(
                    c.Name, c.IsEquality, outputs[problem.Layout.FirstConstraint + i], problem.Limits.SlackIn(outputs, i)))],
        };
    }

    /// <summary>The row of <see cref="Outputs"/> that it describes.</summary>
    /// <exception cref="InputException">It belongs to a problem with other constraints.</exception>
    internal double[] RowIn(Problem problem)
    {
        if (!Constraints.Select(own => own.Name).SequenceEqual(problem.Constraints.Select(constraint => constraint.Name)))
        {
            throw new InputException("It belongs to a problem with other constraints.");
        }

        // An equality's slack is what its difference leaves of its size's tolerance.
        var sizes = Constraints.Where((_, i) => problem.Constraints[i].HasMeasuredSize).Select(equality =>
            Math.Clamp((equality.Slack + Math.Abs(equality.Value)) / problem.Tolerance, 1e-300, 1));
        return [Value, .. Constraints.Select(constraint => constraint.Value), .. sizes];
    }

    /// <summary>Evaluates one point, which must be within the bounds and on the grids.</summary>
    internal static Solution At(Problem problem, double[] values, out Exception? failure, Action<string>? keepFolder = null)
    {
        problem.Space.Validate(values);
        var outputs = new Outputs(1, problem.Layout);
        using var evaluator = problem.CreateEvaluator();
        evaluator.Evaluate(Points.Single(values), outputs);
        failure = outputs.TakeError(0);
        if (keepFolder is not null && evaluator.TakeFolder() is { } folder)
        {
            keepFolder(folder);
        }

        return Of(problem, values, outputs.Row(0).ToArray());
    }
}
