using ClusterEma.Model;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Code;

/// <summary>A folder with a problem whose objective is a shell script. In it, <c>next</c> reads a point into <c>$x</c>.</summary>
internal sealed class Workshop : IDisposable
{
    public const string Continuous = "x = { min = 0, max = 100 }";

    public Scratch Scratch { get; } = new();

    public static (double Value, Exception? Error) At(Evaluator evaluator, params double[] point)
    {
        var outputs = new Outputs(1, OutputLayout.ValueOnly);
        evaluator.Evaluate(Points.Single(point), outputs);
        return (outputs.Value(0), outputs.TakeError(0));
    }

    public Problem Script(string script, string settings = "", string variables = Continuous)
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        Scratch.Write("model.sh", $"next() {{ IFS=':}}' read -r _ x _; }}\n{script}\n");
        return Load($"minimize = 'value'\n[variables]\n{variables}\n[command]\nrun = ['sh', 'model.sh']\n{settings}");
    }

    public Problem Load(string text) => ProblemSource.Resolve(Scratch.Write("p.toml", text), null, null).Load().Problem;

    public string[] Lines(string name) => File.Exists(Scratch.PathOf(name)) ? File.ReadAllLines(Scratch.PathOf(name)) : [];

    public void Dispose() => Scratch.Dispose();
}
