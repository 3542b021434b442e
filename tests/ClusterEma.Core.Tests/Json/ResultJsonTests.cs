using System.Buffers;
using System.Text.Json;
using ClusterEma.Json;

namespace ClusterEma.Core.Tests.Json;

public sealed class ResultJsonTests
{
    [Fact]
    public void A_result_comes_back_whole_with_every_bit_of_its_numbers()
    {
        var random = new Random(1);
        var drawn = Enumerable.Range(0, 2000).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)));
        double[] numbers = [-0.0, double.Epsilon, double.MaxValue, 0.1, .. drawn.Where(double.IsFinite)];
        var best = new Solution
        {
            Value = 1.0 / 3,
            Violation = 0.25,
            Variables = [new("x", [numbers.Length], numbers, null), new("one", [1], [2], null), new("wood \"é\"", [], [1], ["oak"])],
            Constraints = [new("x <= 1", false, 0.25, -0.25), new("x == 1", true, 0, 1e-6)],
        };
        var result = new RunResult
        {
            Id = "a",
            Problem = "p",
            Algorithm = "ema",
            Seed = long.MaxValue,
            Islands = 4,
            Stop = StopReason.Stall,
            Evaluations = 10_000_000_000,
            FailedEvaluations = 2,
            FirstFailure = "line\nbreak",
            Seconds = 0.04,
            Best = best,
        };

        var json = Written(writer => ResultJson.Write(writer, result));
        var read = ResultJson.ReadResult(json);

        Assert.Equal(result with { Best = null }, read with { Best = null });
        Assert.Equivalent(best, read.Best, strict: true);
        Assert.Equal(
            numbers.Select(BitConverter.DoubleToInt64Bits), read.Best!.Variables[0].Numbers.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal("stall", json.GetProperty("stop").GetString());
        Assert.Equal("oak", json.GetProperty("best").GetProperty("variables").GetProperty("wood \"é\"").GetString());
    }

    [Fact]
    public void A_run_that_goes_on_without_a_success_has_null_for_its_stop_and_its_best()
    {
        var json = Written(writer => ResultJson.Write(writer, new RunResult()));

        Assert.Equal((JsonValueKind.Null, JsonValueKind.Null), (json.GetProperty("stop").ValueKind, json.GetProperty("best").ValueKind));
        Assert.Equal(new RunResult(), ResultJson.ReadResult(json));
    }

    [Fact]
    public void A_failed_evaluation_is_written_with_nulls_and_is_still_failed_when_read()
    {
        var constraint = new ConstraintValue("c", false, double.NaN, double.NaN);
        var failed = new Solution { Value = double.NaN, Violation = double.PositiveInfinity, Constraints = [constraint] };

        var json = Written(writer => ResultJson.Write(writer, failed));

        Assert.Equal(JsonValueKind.Null, json.GetProperty("value").ValueKind);
        Assert.Equivalent(failed, ResultJson.ReadSolution(json), strict: true);
    }

    [Theory]
    [InlineData("[]")]
    [InlineData("{}")]
    [InlineData("""{"id": null}""")]
    public void Other_JSON_is_refused(string text) => Assert.Throws<JsonException>(() => ResultJson.ReadResult(JsonElement.Parse(text)));

    private static JsonElement Written(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(bytes);
        write(writer);
        writer.Flush();
        return JsonElement.Parse(bytes.WrittenSpan);
    }
}
