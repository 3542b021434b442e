using ClusterEma.Model;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Code;

/// <summary>
/// A folder with a problem whose objective is a shell script. In it, <c>next</c> reads a point into <c>$x</c>, and <c>reply</c> prints
/// that as an object.
/// </summary>
internal sealed class Workshop : IDisposable
{
    public const string Continuous = "x = { min = 0, max = 100 }";

    private const string Functions = """
        next() { IFS=':}' read -r _ x _; }
        reply() { echo "{\"value\": $x}"; }
        """;

    public Scratch Scratch { get; } = new();

    public static (double Value, Exception? Error) At(Evaluator evaluator, params double[] point)
    {
        var outputs = new Outputs(1, OutputLayout.ValueOnly);
        evaluator.Evaluate(Points.Single(point), outputs);
        return (outputs.Value(0), outputs.TakeError(0));
    }

    public Problem Script(string script, string settings = "", string variables = Continuous, string objective = "value")
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        Scratch.Write("model.sh", $"{Functions}\n{script}\n");
        return Load($"minimize = '{objective}'\n[variables]\n{variables}\n[command]\nrun = ['sh', 'model.sh']\n{settings}");
    }

    public Problem Load(string text) => Source(text).Load().Problem;

    public ProblemSource Source(string text) => ProblemSource.Resolve(Scratch.Write("p.toml", text), null, null);

    /// <summary>The program of <see cref="Script"/>, run as on Windows and macOS.</summary>
    public ProgramObjective Portable(string script, string settings = "")
    {
        Script(script, settings);
        var loaded = ProblemSource.Resolve(Scratch.PathOf("p.toml"), null, null).Load();
        return new(loaded.Command! with { IsPortable = true }, new LineFormat(loaded.Problem.Variables, loaded.Command.Outputs));
    }

    public string[] Lines(string name) => File.Exists(Scratch.PathOf(name)) ? File.ReadAllLines(Scratch.PathOf(name)) : [];

    public void Dispose() => Scratch.Dispose();
}
