using ClusterEma.Input;

namespace ClusterEma.Core.Tests.Input;

public sealed class QuantitiesTests
{
    [Theory]
    [InlineData("1e6", 1_000_000)]
    [InlineData("1_000_000", 1_000_000)]
    [InlineData("2.5e3", 2500)]
    [InlineData("9007199254740993", 9007199254740993)]
    public void Counts_are_read_exactly(string text, long expected) => Assert.Equal(expected, Quantities.Count(text, 0, long.MaxValue));

    [Theory]
    [InlineData("1.5")]
    [InlineData("1,000")]
    [InlineData("1e99")]
    [InlineData("-1")]
    [InlineData("")]
    public void Anything_else_is_no_count(string text) => Assert.Throws<InputException>(() => Quantities.Count(text, 0, long.MaxValue));

    [Theory]
    [InlineData("90s", 90)]
    [InlineData("90", 90)]
    [InlineData("250ms", 0.25)]
    [InlineData("1h 30min", 5400)]
    [InlineData("1.5d", 129_600)]
    public void Durations_add_up_their_units(string text, double seconds) => Assert.Equal(seconds, Quantities.Duration(text).TotalSeconds);

    [Theory]
    [InlineData("0s")]
    [InlineData("-5s")]
    [InlineData("5 weeks")]
    [InlineData("99999999999999999999d")]
    public void Anything_else_is_no_duration(string text) => Assert.Throws<InputException>(() => Quantities.Duration(text));
}
