namespace ClusterEma.Problems.Formulas;

/// <summary>A name under which formulas use what a program or an assembly computes.</summary>
internal sealed class CodeOutput(string name)
{
    /// <summary>The most numbers in a vector, whose length may differ from point to point.</summary>
    public const int MostNumbers = 1_000_000;

    public string Name => name;

    /// <summary>Where the file does not say, the first formula that uses the output decides. Null if none does.</summary>
    public bool? IsVector { get; set; }
}

/// <summary>A program or an assembly. One thread evaluates at a time, and any thread may dispose it.</summary>
internal interface IOutputSource : IDisposable
{
    /// <summary>The numbers of each output, valid until the next call. A failure is thrown.</summary>
    double[][] Evaluate(ReadOnlySpan<double> values);

    /// <summary>The same, but never from a memory of earlier points.</summary>
    double[][] EvaluateAgain(ReadOnlySpan<double> values) => Evaluate(values);

    /// <summary>See <see cref="Model.Evaluator.TakeFolder"/>.</summary>
    string? TakeFolder() => null;
}
