using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Tests.Evaluation;

public sealed class SharedFileWatchTests : IDisposable
{
    private readonly Scratch _folder = new();
    private readonly Problem _problem = Problem.Minimize(_ => 0.0, Variable.Continuous("a", 0, 9), Variable.Continuous("b", 0, 9));
    private readonly List<string[]> _reports = [];
    private int _writes;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Overlapping_calls_that_agree_at_different_points_name_the_overwritten_file_once()
    {
        Run("input.txt", other: [5, 5], output: 1.2345);

        Assert.Equal(["input.txt"], Assert.Single(_reports));
    }

    [Theory]
    [InlineData("calls.log", 5, 5, 1.2345, true)]
    [InlineData("runs.db-wal", 5, 5, 1.2345, true)]
    [InlineData("input.txt", 5, 5, 1e10, true)]
    [InlineData("input.txt", 1, 5, 1.2345, true)]
    [InlineData("input.txt", 1.001, 1.001, 1.2345, true)]
    [InlineData("input.txt", 5, 5, 1.2345, false)]
    public void A_log_a_store_a_round_value_a_near_point_and_calls_in_turn_are_harmless(
        string file, double a, double b, double output, bool overlaps)
    {
        Run(file, [a, b], output, overlaps);

        Assert.Empty(_reports);
    }

    [Fact]
    public async Task The_warning_is_in_the_result_once_and_outlasts_a_resume()
    {
        var result = await Optimizer.RunAsync(_problem, new RunOptions { Evaluations = 20 });
        var folders = new RunFolders(_problem, null);
        folders.WarnOfShared(["input.txt"]);

        var resumed = new RunFolders(_problem, folders.In(result));
        resumed.WarnOfShared(["output.txt"]);

        Assert.Contains("wrote over 'input.txt'", Assert.Single(resumed.In(result).Warnings, warning => warning.Contains("wrote over")));
    }

    private static void Call(Evaluator evaluator, double[] point) =>
        evaluator.Evaluate(Points.Single(point), new Outputs(1, OutputLayout.ValueOnly));

    // A call overlaps another by being made inside it.
    private void Run(string file, double[] other, double output, bool overlaps = true)
    {
        var watch = new SharedFileWatch(_problem, _folder.Folder, _reports.Add);
        using var inner = watch.Around(new Copy(output, () => Write(file)));
        using var outer = watch.Around(new Copy(output, overlaps ? () => Call(inner, other) : () => Write(file)));
        for (var round = 0; round < 8; round++)
        {
            Call(outer, [1, 1]);
            Call(inner, other);
        }
    }

    private void Write(string file) => File.SetLastWriteTimeUtc(
        _folder.Write(file, new string('x', file.EndsWith(".log", StringComparison.Ordinal) ? _writes + 1 : 1)),
        DateTime.UnixEpoch.AddDays(++_writes));

    private sealed class Copy(double output, Action work) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            work();
            outputs.Named(0) = new([], [[output]]);
        }
    }
}
