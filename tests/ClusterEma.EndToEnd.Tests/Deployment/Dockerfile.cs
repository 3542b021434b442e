using System.Text.Json;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>What deploy/Dockerfile says of its image.</summary>
internal static class Dockerfile
{
    private static readonly string[] Lines = File.ReadAllText(Repository.PathOf("deploy/Dockerfile"))
        .Replace("\\\n", " ", StringComparison.Ordinal).Replace("&&", "\nRUN", StringComparison.Ordinal).Split('\n');

    public static string User => After("USER")[0];

    public static string[] Entrypoint => JsonSerializer.Deserialize<string[]>(string.Concat(After("ENTRYPOINT")))!;

    public static string[] Environment => After("ENV");

    public static string ProgramFolder => After("COPY --from=build")[1];

    public static string[] Packages => After("RUN apt-get install");

    /// <summary>The options of <c>install</c> that create <paramref name="folder"/>, or null where the image lacks it.</summary>
    public static string[]? OptionsOfFolder(string folder) =>
        After("RUN install") is var words && words.Contains(folder) ? [.. words.Where(word => word[0] != '/')] : null;

    /// <summary>Runs the build stage on what .dockerignore lets through, and returns the folder that the image copies.</summary>
    public static async Task<string> PublishAsync(string root)
    {
        var source = Directory.CreateDirectory(root + After("WORKDIR")[0]).FullName;
        var context = File.ReadLines(Repository.PathOf(".dockerignore"))
            .Where(line => line.StartsWith('!')).Select(line => Repository.PathOf(line[1..]));
        await Tools.RunAsync(["cp", "--recursive", .. context, source]);
        await Tools.RunAsync(["env", "--chdir", source, "dotnet", .. After("RUN dotnet")]);
        return root + After("COPY --from=build")[0];
    }

    private static string[] After(string start) =>
        Lines.Last(line => line.StartsWith($"{start} ", StringComparison.Ordinal))[start.Length..]
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
