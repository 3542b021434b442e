using ClusterEma.Input;

namespace ClusterEma.Core.Tests.Input;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("raduis", "radius")]
    [InlineData("Length", "length")]
    [InlineData("volume", null)]
    public void Only_a_close_name_is_suggested(string typed, string? expected) =>
        Assert.Equal(expected, Spelling.Closest(typed, ["shell", "radius", "length"]));
}
