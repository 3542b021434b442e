using System.Text;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tests.Text;

public sealed class TextFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Unicode_is_read_with_or_without_its_mark(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(
            "größe 😀\r\n", TextFile.Read(Write([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("größe 😀\r\n")]), 100));
    }

    [Fact]
    public void A_file_that_cannot_be_read_says_why()
    {
        Assert.EndsWith("none: there is no such file.", Refusal(_scratch.PathOf("none")), StringComparison.Ordinal);
        Assert.Contains("a folder", Refusal(_scratch.Folder), StringComparison.Ordinal);
        Assert.Contains("limit is 100 bytes", Refusal(Write(new byte[101])), StringComparison.Ordinal);
        Assert.Contains("not a text file", Refusal(Write(new byte[100])), StringComparison.Ordinal);
        Assert.Contains("f:2:3: This is not UTF-8", Refusal(Write(Encoding.Latin1.GetBytes("a\ngröße"))), StringComparison.Ordinal);
    }

    private static string Refusal(string path) => Assert.Throws<InputException>(() => TextFile.Read(path, 100)).Message;

    private string Write(byte[] bytes)
    {
        File.WriteAllBytes(_scratch.PathOf("f"), bytes);
        return _scratch.PathOf("f");
    }
}
