namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>A run that is still improving when it ends, so that any difference on the way shows in its result.</summary>
internal sealed record Search(int Variables, int Islands, int MigrationInterval, long Evaluations)
{
    private const int MostTries = 6;

    /// <summary>Epochs so short that messages set the pace: it lingers while it spans nodes, and is soon done on one.</summary>
    public static Search Chatty(long evaluations) => new(Variables: 500, Islands: 4, MigrationInterval: 5, evaluations);

    // Rastrigin's function is solved within a larger budget, and a solved run hides what goes astray after the fault.
    private string Function => Evaluations <= 100_000 ? "rastrigin" : "schwefel-2.21";

    public string[] Line =>
    [
        "run", Function, "--dim", $"{Variables}", "--shift", "1", "--seed", "7", "--islands", $"{Islands}",
        "--migration-interval", $"{MigrationInterval}", "--evaluations", $"{Evaluations}", "--json",
    ];

    /// <summary>
    /// Asserts that the disturbed run ends as the undisturbed local one does. Where a machine is so fast that the run is over before
    /// its last fault, all is done again with a larger budget.
    /// </summary>
    public async Task SurvivesAsync(Func<Search, Task<Outcome>> disturbed)
    {
        var search = this;
        for (var tries = 1; ; tries++, search = search with { Evaluations = search.Evaluations * 3 })
        {
            try
            {
                var survivor = (await disturbed(search)).Says(0);
                Assert.Equal(search.Evaluations, (long)survivor.Json["evaluations"]!);
                Assert.Equal((await Ema.RunAsync(search.Line)).Quiet().Repeatable, survivor.Repeatable);
                return;
            }
            catch (FinishedTooSoonException) when (tries < MostTries)
            {
                continue;
            }
        }
    }
}

internal sealed class FinishedTooSoonException() : Exception("The run finished before the fault could strike.");
