using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;

namespace ClusterEma.Storage.Tests.Json;

public sealed class ProblemSourceJsonTests
{
    [Fact]
    public void A_source_comes_back_with_its_files()
    {
        var source = new ProblemSource("cec2017-f1") { Files = new SourceFiles([new("b.txt", "1 2\n3"), new("a.txt", "")]) };
        var read = JsonFields.Parse(JsonOutput.ToBytes(source, ProblemSourceJson.Write), ProblemSourceJson.Read);

        Assert.Equal(source, read);
        Assert.NotEqual(source with { Files = new SourceFiles([new("b.txt", "1 2\n4"), new("a.txt", "")]) }, read);
    }
}
