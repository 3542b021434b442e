using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>A service as <c>docker-compose config</c> prints it.</summary>
internal sealed record ComposeService
{
    public string Image { get; init; } = "";

    public string[]? Entrypoint { get; init; }

    /// <summary>A list, or one text without quotes.</summary>
    public object? Command { get; init; }

    public Dictionary<string, string> Environment { get; init; } = [];

    public Dictionary<string, Dictionary<string, string>> DependsOn { get; init; } = [];

    public string[] Volumes { get; init; } = [];

    public string[] Ports { get; init; } = [];

    public string? StopGracePeriod { get; init; }

    public Dictionary<string, object>? Healthcheck { get; init; }

    public string[] Arguments => Words(Command);

    public string[] HealthCommand =>
        Words(Healthcheck!["test"]) is ["CMD", .. var line] ? line : throw new NotSupportedException("Only CMD is run.");

    public static async Task<Dictionary<string, ComposeService>> ReadAllAsync()
    {
        Tools.Require("docker-compose", "docker-compose");
        var config = (await Tools.TryAsync("docker-compose", "--file", Repository.PathOf("docker-compose.yml"), "config")).Quiet();
        var reader = new DeserializerBuilder()
            .WithNamingConvention(UnderscoredNamingConvention.Instance).IgnoreUnmatchedProperties().Build();
        return reader.Deserialize<Document>(config.Output.Replace("$$", "$", StringComparison.Ordinal)).Services;
    }

    private static string[] Words(object? line) => line is string text ? text.Split(' ') : [.. ((List<object>?)line ?? []).Cast<string>()];

    private sealed record Document
    {
        public Dictionary<string, ComposeService> Services { get; init; } = [];
    }
}
