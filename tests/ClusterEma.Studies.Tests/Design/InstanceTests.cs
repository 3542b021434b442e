using System.Globalization;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Tests.Design;

public sealed class InstanceTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private StudyDefinition Definition => new()
    {
        Problems = ["bbob-f8"],
        Dimensions = [2],
        Algorithms = ["de"],
        Runs = 3,
        Out = _scratch.Folder,
        Options = new RunOptions { Evaluations = 100 },
    };

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(null, null, 1)]
    [InlineData(101L, null, 101)]
    [InlineData(101L, 4L, 104)]
    public async Task Each_run_of_a_BBOB_function_solves_the_instance_that_its_command_names(long? shift, long? seed, long first)
    {
        var options = Definition.Options with { Algorithm = "de" };
        await using var host = new LocalHost(2);
        var plan = StudyPlan.Of(Definition with { Shift = shift, Options = Definition.Options with { Seed = seed } });
        using (var study = new Study(plan, _ => { }))
        {
            await study.RunAsync(host, null, default);
        }

        var rows = File.ReadLines(_scratch.PathOf("runs.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(3, rows.Count);
        foreach (var (i, row) in rows.Index())
        {
            var (instance, ownSeed) = (first + i, (seed ?? 1) + i);
            var trial = new Trial(new ProblemSource("bbob-f8", null, 2, instance), options with { Seed = ownSeed });
            var alone = await host.RunAsync(trial, default);
            Assert.Equal(alone.Result.Best!.Value, double.Parse(row[5], CultureInfo.InvariantCulture));
            Assert.Equal($"{instance}", row[9]);
            Assert.Equal($"ema run bbob-f8 --dim 2 --shift {instance} --algorithm de --evaluations 100 --seed {ownSeed}", row[^1]);
        }
    }

    [Fact]
    public void The_check_for_centre_bias_runs_a_BBOB_function_once() =>
        Assert.Equal(3, StudyPlan.Of(Definition with { Problems = ["bbob-f1", "sphere"], CentreBias = true }).Rows.Count);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(long.MaxValue - 1, 1)]
    public void Instances_that_no_shift_can_name_are_refused(long shift, long seed)
    {
        var study = Definition with { Shift = shift, Options = new RunOptions { Seed = seed } };
        Assert.Equal("shift", Assert.Throws<InputException>(() => StudyPlan.Of(study)).Option);
    }
}
