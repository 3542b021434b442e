using System.Data.Common;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>Stores that the released <c>ema</c> wrote. What is asserted must hold however <c>auto</c> changes.</summary>
public sealed class StoreTests : IDisposable
{
    private readonly Scratch _scratch = Recording.Unpack("stores.zip");
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly int _port = Ports.Free();

    public void Dispose()
    {
        _http.Dispose();
        _scratch.Dispose();
    }

    [SkippableFact]
    public async Task The_runs_of_a_SQLite_store_are_listed_shown_reported_and_resumed()
    {
        var store = _scratch.PathOf("sqlite/runs.db");
        await using (var database = new SqliteConnection($"Data Source={store};Pooling=false"))
        {
            await MoveHereAsync(database);
        }

        await CheckAsync(store, "sqlite/runs.json");
    }

    [SkippableFact]
    public async Task The_runs_of_a_PostgreSQL_store_are_listed_shown_reported_and_resumed()
    {
        using var server = new PostgresServer();
        var (user, password, name) = (PostgresServer.User, PostgresServer.Password, server.Url.Split('/')[^1]);
        await using (var database = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={server.Port};Username={user};Password={password};Database={name};Pooling=false"))
        {
            await database.OpenAsync();
            await ExecuteAsync(database, await File.ReadAllTextAsync(_scratch.PathOf("postgres/runs.sql")));
            await database.CloseAsync();
            await MoveHereAsync(database);
        }

        await CheckAsync(server.Url, "postgres/runs.json");
    }

    private static async Task<object?> ExecuteAsync(DbConnection database, string sql, params object[] values)
    {
        await using var command = database.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"p{index}", value);
            command.Parameters.Add(parameter);
        }

        return await command.ExecuteScalarAsync();
    }

    // Later releases may add members.
    private static void AssertHolds(JsonNode? expected, JsonNode? actual)
    {
        switch (expected)
        {
            case JsonObject members when actual is JsonObject:
                members.ToList().ForEach(member => AssertHolds(member.Value, actual[member.Key]));
                break;
            case JsonArray items when actual is JsonArray others && others.Count == items.Count:
                items.Zip(others).ToList().ForEach(pair => AssertHolds(pair.First, pair.Second));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"Expected {expected?.GetPath()} to be {expected}, not {actual}.");
                break;
        }
    }

    private static void AssertNoWorse(JsonNode before, JsonNode after, string sense)
    {
        var sign = sense == "maximize" ? -1 : 1;
        (double, double) Rank(JsonNode best) => ((double)best["violation"]!, sign * (double)best["value"]!);
        Assert.True(Rank(after).CompareTo(Rank(before)) <= 0, $"The best point went from {before} to {after}.");
    }

    // Thinning may replace the last milestone of a curve by a better one close to it.
    private static void AssertContinues(JsonNode? before, JsonNode? after)
    {
        Assert.InRange(after!.AsArray().Count, before!.AsArray().Count, int.MaxValue);
        before.AsArray().SkipLast(1).Zip(after.AsArray()).ToList().ForEach(pair => AssertHolds(pair.First, pair.Second));
    }

    /// <summary>
    /// Undoes what ties the store to the recording machine, in the released tables and before today's code sees them: the leases of the
    /// killed runs lapse whatever the date, and the program's folder becomes the test's own.
    /// </summary>
    private async Task MoveHereAsync(DbConnection database)
    {
        Repository.Require(!OperatingSystem.IsWindows(), "needs sh and awk");
        const string Program = "part = 0 AND run = (SELECT number FROM ema_runs WHERE summary LIKE '%\"beam\"%')";
        await database.OpenAsync();
        await ExecuteAsync(database, "UPDATE ema_runs SET lease = 1 WHERE lease > 0");
        var recorded = Encoding.UTF8.GetString((byte[])(await ExecuteAsync(database, $"SELECT bytes FROM ema_pieces WHERE {Program}"))!);
        var moved = Encoding.UTF8.GetBytes(recorded.Replace("\"/tmp/models\"", JsonSerializer.Serialize(_scratch.PathOf("models"))));
        await ExecuteAsync(
            database, $"UPDATE ema_pieces SET bytes = @p0, checksum = @p1 WHERE {Program}", moved, (long)XxHash64.HashToUInt64(moved));
    }

    private async Task CheckAsync(string store, string recording)
    {
        var ema = Ema.With("EMA_STORE", store);
        var runs = JsonNode.Parse(await File.ReadAllTextAsync(_scratch.PathOf(recording)))!.AsObject();
        var shown = runs.Select(run => run.Value!["shown"]!).ToList();

        var listed = (await ema.RunAsync("runs", "--json")).Quiet().Json.AsArray();
        static string Line(JsonNode? run) => $"{run!["id"]} {run["state"]} {run["evaluations"]} {(double)run["best"]!["value"]!}";
        Assert.Equal(shown.Select(Line), listed.Select(Line).Reverse());

        // One run through the commands, and all through one process that serves the same.
        var (last, report) = ((string)shown[^1]["id"]!, _scratch.PathOf("report.html"));
        AssertHolds(shown[^1], (await ema.RunAsync("show", last, "--json")).Says(0).Json);
        (await ema.RunAsync("report", last, "--out", report)).Says(0);
        Assert.Contains(last, await File.ReadAllTextAsync(report), StringComparison.Ordinal);

        using var dashboard = ema.Start("dashboard", "--http", $"{_port}");
        await dashboard.UntilAsync(process => process.Output.Contains($":{_port}", StringComparison.Ordinal));
        await Assert.AllAsync(runs.Select(run => run.Key), name => CheckRunAsync(ema, name, runs[name]!));
    }

    private async Task CheckRunAsync(Launcher ema, string name, JsonNode recorded)
    {
        var (before, history) = (recorded["shown"]!, recorded["history"]!);
        var id = (string)before["id"]!;
        AssertHolds(before, JsonNode.Parse(await GetAsync(id)));
        AssertHolds(history, JsonNode.Parse(await GetAsync($"{id}/history")));
        Assert.Contains(id, await GetAsync($"{id}/report"), StringComparison.Ordinal);

        var resumed = (await ema.RunAsync("resume", id, "--threads", "1", "--json")).Says(0);

        var after = resumed.Json;
        AssertNoWorse(before["best"]!, after["best"]!, (string)history["sense"]!);
        var continued = JsonNode.Parse(await GetAsync($"{id}/history"))!;
        AssertContinues(history["improvements"], continued["improvements"]);
        Assert.All(history["islands"]!.AsArray().Index(), curve => AssertContinues(curve.Item, continued["islands"]![curve.Index]));
        Assert.Equal(0, (long)after["failed_evaluations"]!);
        Assert.Equal("finished", (string?)JsonNode.Parse(await GetAsync(id))!["state"]);
        if (((string)recorded["command"]!).Split(' ').SkipWhile(word => word != "--evaluations").ToArray() is [_, var budget, ..])
        {
            Assert.Equal(("evaluations", budget), ((string?)after["stop"], $"{after["evaluations"]}"));
        }
        else
        {
            Assert.Equal("time", (string?)after["stop"]);
            Assert.InRange((long)after["evaluations"]!, (long)before["evaluations"]!, long.MaxValue);
        }

        if ((string?)before["state"] == "finished")
        {
            AssertHolds(before["best"], after["best"]);
            AssertHolds(before["evaluations"], after["evaluations"]);
        }

        if (recorded["undisturbed"] is { } undisturbed && Recording.IsRepeatable)
        {
            AssertHolds(undisturbed["best"], after["best"]);
        }

        if ((string?)before["state"] == "finished")
        {
            var total = (long)after["evaluations"]! + 300;
            var extended = (await ema.RunAsync("resume", id, "--evaluations", $"{total}", "--json")).Says(0).Json;
            Assert.Equal(total, (long)extended["evaluations"]!);
            AssertNoWorse(after["best"]!, extended["best"]!, (string)history["sense"]!);
        }

        // The released build read the row of totals as a fifth unit, and let the equalities hold within 1e-6.
        if (name == "cancelled-total-row")
        {
            resumed.Says(0, "A new run would read other rows of units.csv");
            Assert.Equal(5, after["best"]!["variables"]!["p"]!.AsArray().Count);
        }
        else if (name == "killed-tiny-equality")
        {
            resumed.Says(0, "holds within 1e-6");
        }
    }

    private Task<string> GetAsync(string path) => _http.GetStringAsync($"http://127.0.0.1:{_port}/api/runs/{path}");
}
