namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>A failure here is a fault in the change: the recorded results are never made again.</summary>
public sealed class CatalogueResultTests
{
    private static readonly string[][] Lines =
        [.. File.ReadLines(Recording.PathOf("catalogue.tsv")).Skip(1).Select(line => line.Split('\t'))];

    public static TheoryData<string> Algorithms => [.. Lines.Select(line => line[0]).Distinct()];

    [SkippableTheory]
    [MemberData(nameof(Algorithms))]
    public void A_published_algorithm_gives_its_released_results_bit_for_bit(string algorithm)
    {
        Recording.RequireRepeatable();
        Assert.All(Lines.Where(line => line[0] == algorithm), line =>
            Assert.Equal(line[CatalogueRun.Settings..], CatalogueRun.ResultOf(line)));
    }
}
