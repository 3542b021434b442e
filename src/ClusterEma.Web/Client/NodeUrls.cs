using ClusterEma.Cluster.Trust;

namespace ClusterEma.Web.Client;

/// <summary>Reads the --cluster option. No message repeats a text that could hold a password.</summary>
internal static class NodeUrls
{
    public static Uri[] Parse(string urls, bool hasCredentials) =>
        urls.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) switch
        {
            _ when urls.Contains('@') => throw Mistake("A node's URL has no user or password. Use --credentials."),
            [] => throw Mistake("It needs a node's URL, such as http://127.0.0.1:8080."),
            var texts => Array.ConvertAll(texts, text => One(text, hasCredentials)),
        };

    private static Uri One(string text, bool hasCredentials)
    {
        var whole = text.Contains("://", StringComparison.Ordinal) ? text : $"{(hasCredentials ? "https" : "http")}://{text}";
        if (!Uri.TryCreate(whole, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", PathAndQuery: "/" })
        {
            throw Mistake($"'{text.Split('?')[0]}' is not a node's URL, such as http://127.0.0.1:8080 or https://node1:8443.");
        }

        return url.Scheme switch
        {
            "http" when !Loopback.Is(url.IdnHost) =>
                throw Mistake($"Plain http reaches only a node on loopback. Use https://{url.Authority} with --credentials."),
            "https" when !hasCredentials =>
                throw Mistake($"https://{url.Authority} needs the cluster's credentials: give --credentials DIR, or set EMA_CREDENTIALS."),
            _ => url,
        };
    }

    private static InputException Mistake(string message) => new(message) { Option = "cluster" };
}
