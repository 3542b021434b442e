using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Launching;

/// <summary>All that a process left behind.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    private const string Idle = "Workers stand idle";

    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>The result without the members that differ between equal runs.</summary>
    public string Repeatable
    {
        get
        {
            var result = Json.AsObject();
            Assert.True(result.Remove("id") && result.Remove("seconds"), Output);
            result.Remove("folders");
            result["warnings"]?.AsArray().RemoveAll(warning => $"{warning}".StartsWith(Idle, StringComparison.Ordinal));
            return result.ToJsonString();
        }
    }

    public override string ToString() => $"exit code {ExitCode}\n{Errors}\n{Output}";

    /// <summary>
    /// Asserts the exit code, and that standard error stayed empty. Whether an answer lies on a bound or a plateau depends on where the
    /// search ended, and whether workers stand idle on the machine, so those warnings may appear.
    /// </summary>
    public Outcome Quiet(int exitCode = 0)
    {
        var isQuiet = Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .All(line => line.StartsWith("ema: warning: The best point lies on ", StringComparison.Ordinal)
                || line.StartsWith($"ema: warning: {Idle}", StringComparison.Ordinal));
        Assert.True(ExitCode == exitCode && isQuiet, $"Expected exit code {exitCode} and no errors, but got {this}");
        return this;
    }

    /// <summary>Asserts the exit code, and that standard error holds every part and no stack trace.</summary>
    public Outcome Says(int exitCode, params string[] parts)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, but got {this}");
        Assert.DoesNotContain("Exception", Errors, StringComparison.Ordinal);
        Assert.All(parts, part => Assert.Contains(part, Errors, StringComparison.Ordinal));
        return this;
    }

    /// <summary>Asserts that the input was refused with one message that holds every part.</summary>
    public void Refused(params string[] parts)
    {
        Assert.True(ExitCode == 2 && Output.Length == 0, $"Expected a refusal, but got {this}");
        Assert.StartsWith("ema: ", Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Exception", Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Usage:", Errors, StringComparison.Ordinal);
        Assert.All(parts, part => Assert.Contains(part, Errors, StringComparison.Ordinal));
    }
}
