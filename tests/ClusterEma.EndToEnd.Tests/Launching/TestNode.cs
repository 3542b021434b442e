using ClusterEma.Cluster.Trust;

namespace ClusterEma.EndToEnd.Tests.Launching;

/// <summary>An <c>ema node</c> on loopback. Its ports are known before it starts; they and its default store outlast a restart.</summary>
internal sealed class TestNode : IDisposable
{
    private readonly Scratch _scratch = new();
    private RunningProcess? _process;

    public int Port { get; } = Ports.Free();

    public int HttpPort { get; } = Ports.Free();

    public Launcher Launcher { get; init; } = Ema;

    /// <summary>The folder for --credentials.</summary>
    public string? CredentialsFolder { get; init; }

    /// <summary>For --join.</summary>
    public string Address => $"127.0.0.1:{Port}";

    /// <summary>For --cluster.</summary>
    public string Url => $"{(CredentialsFolder is null ? "http" : "https")}://127.0.0.1:{HttpPort}";

    /// <summary>Its EMA_STORE.</summary>
    public string Store => _scratch.PathOf("runs.db");

    /// <summary>The latest process; its <see cref="RunningProcess.Errors"/> are the log.</summary>
    public RunningProcess Process => _process ?? throw new InvalidOperationException("The node has not been started.");

    /// <summary>Starts it with further options of <c>ema node</c>, without waiting.</summary>
    public void Launch(params string[] options)
    {
        _process?.Dispose();
        string[] trust = CredentialsFolder is null ? [] : ["--credentials", CredentialsFolder];
        _process = Launcher.With("EMA_STORE", Store)
            .Start(["node", "--port", $"{Port}", "--http", $"{HttpPort}", .. trust, .. options]);
    }

    /// <summary>Starts it, and waits until it can take part in a run.</summary>
    public async Task StartAsync(params string[] options)
    {
        Launch(options);
        var credentials = CredentialsFolder is null ? null : Credentials.LoadClient(CredentialsFolder);
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) => credentials!.Trusts(certificate);
        using var http = new HttpClient(handler);
        await Process.UntilAsync(async () =>
        {
            await Task.Delay(80);
            try
            {
                using var response = await http.GetAsync($"{Url}/health");
                return response.IsSuccessStatusCode;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });
    }

    public Task<Outcome> KillAsync() => EndAsync("KILL");

    public Task<Outcome> TerminateAsync() => EndAsync("TERM");

    public void Dispose()
    {
        _process?.Dispose();
        _scratch.Dispose();
    }

    private async Task<Outcome> EndAsync(string signal)
    {
        await Process.SignalAsync(signal);
        return await Process.EndAsync();
    }
}
