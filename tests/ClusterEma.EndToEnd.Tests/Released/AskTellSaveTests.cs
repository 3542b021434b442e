using System.IO.Compression;
using System.Text.Json;

namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>Saves of <c>auto</c> made between Ask and Tell. What is asserted must hold however <c>auto</c> changes.</summary>
public sealed class AskTellSaveTests
{
    private const string Archive = "ask-tell.zip";
    private const double VeryGood = -1000;

    public static TheoryData<string> Saves
    {
        get
        {
            using var saves = ZipFile.OpenRead(Recording.PathOf(Archive));
            return [.. saves.Entries.Select(entry => Path.ChangeExtension(entry.FullName, null)).Distinct()];
        }
    }

    [Theory]
    [MemberData(nameof(Saves))]
    public void A_save_takes_the_values_of_the_points_that_it_had_handed_out_and_goes_on_to_its_budget(string name)
    {
        var (run, setup, saved) = Restore(name);
        Assert.Equal((saved.Evaluations, saved.Value), (run.Result.Evaluations, run.Result.Best?.Value));
        Assert.Equal(saved.Best, run.Result.Best?.ToArray());

        run.Tell(saved.Asked.Select(setup.Evaluate));
        Assert.Equal(saved.Evaluations + saved.Asked.Length, run.Result.Evaluations);

        run = AskTell.Restore(run.Save(), setup.Problem, setup.Options);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(point => setup.Evaluate([.. point])));
        }

        Assert.Equal((setup.Options.Evaluations, true), (run.Result.Evaluations, run.Result.Best!.IsFeasible));
        Assert.InRange(run.Result.Best.Value, 0, saved.Value ?? double.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Saves))]
    public void A_very_good_value_makes_the_point_that_it_was_told_for_the_best(string name)
    {
        var count = Restore(name).Saved.Asked.Length;
        Assert.All([0, count / 2, count - 1], chosen =>
        {
            var (run, setup, saved) = Restore(name);

            run.Tell(saved.Asked.Select((point, i) =>
                i == chosen ? new Response(VeryGood) { ["load"] = 0, ["product"] = 1e-9 } : setup.Evaluate(point)));

            Assert.Equal(VeryGood, run.Result.Best!.Value);
            AssertSamePoint(saved.Asked[chosen], run.Result.Best.ToArray());
        });
    }

    [Theory]
    [MemberData(nameof(Saves))]
    public void Asking_again_gives_the_points_that_were_handed_out(string name)
    {
        var (run, _, saved) = Restore(name);

        var asked = run.Ask();

        Assert.Equal(saved.Asked.Length, asked.Count);
        Assert.All(saved.Asked.Zip(asked), pair => AssertSamePoint(pair.First, [.. pair.Second]));
    }

    [Fact]
    public void A_tiny_equality_keeps_the_absolute_tolerance_of_its_save_and_says_so()
    {
        var (run, setup, saved) = Restore("tiny-equality/lshade");

        // Relative to its bound of 1e-9, a product of 0 is far off.
        run.Tell(saved.Asked.Select(_ => new Response(VeryGood) { ["product"] = 0 }));

        var result = AskTell.Restore(run.Save(), setup.Problem, setup.Options).Result;
        Assert.Equal((VeryGood, true), (result.Best!.Value, result.Best.IsFeasible));
        Assert.Single(result.Warnings, warning => warning.Contains("holds within 1e-6", StringComparison.Ordinal));
    }

    // A variable on a logarithmic scale is decoded by the C library, whose last bit depends on the machine.
    private static void AssertSamePoint(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= (Recording.IsRepeatable ? 0 : 1e-14 * Math.Abs(a)));

    private static (AskTell Run, SavedCase Setup, Saved Saved) Restore(string name)
    {
        using var saves = ZipFile.OpenRead(Recording.PathOf(Archive));
        using Stream state = saves.GetEntry($"{name}.bin")!.Open(), json = saves.GetEntry($"{name}.json")!.Open();
        using var bytes = new MemoryStream();
        state.CopyTo(bytes);
        var setup = SavedCase.Named(name.Split('/')[0]);
        return (AskTell.Restore(bytes.ToArray(), setup.Problem, setup.Options), setup, JsonSerializer.Deserialize<Saved>(json)!);
    }

    private sealed record Saved(long Evaluations, double? Value, double[]? Best, double[][] Asked);
}
