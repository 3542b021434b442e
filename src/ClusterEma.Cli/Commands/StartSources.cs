using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Commands;

/// <summary>Reads what <c>--start</c> names: a file, or else a stored run, which is read as its export would be.</summary>
internal sealed class StartSources(Problem problem, Func<OpenService> open)
{
    public Task<List<IReadOnlyList<double[]>>> PointsAsync(List<string> names) => ReadAsync(names, StartFile.Read, LogFile.Best);

    /// <summary>See <see cref="StartFile.ReadKnown"/>.</summary>
    public async Task<double[][]> KnownAsync(List<string> names) =>
        [.. (await ReadAsync(names, StartFile.ReadKnown, LogFile.Known)).SelectMany(rows => rows)];

    private async Task<List<T>> ReadAsync<T>(
        List<string> names, Func<string, Problem, T> readFile, Func<Func<TextReader>, string, Problem, T?> readLog)
        where T : class
    {
        var found = new List<T>();
        foreach (var name in names)
        {
            found.Add(Path.Exists(name) || !RunIds.IsValid(name)
                ? readFile(name, problem)
                : await ReadRunAsync(name, text => readLog(text, $"Run {name}", problem)!));
        }

        return found;
    }

    private async Task<T> ReadRunAsync<T>(string id, Func<Func<TextReader>, T> read)
    {
        await using var service = open();
        RunResult result;
        try
        {
            result = (await service.Runs.ShowAsync(id, CancellationToken.None)).Result;
        }
        catch (StoreException error) when (error.Fault == StoreFault.NotFound)
        {
            throw new InputException($"There is no file '{id}'. {error.Message}", error) { Option = "start" };
        }

        var record = await RunExport.OpenAsync(service.Runs, id);
        var hasRecord = RecordWriter.Covers(result, record.Count);
        if (!hasRecord && result.Best is null)
        {
            throw new InputException($"Run {id} has no best point and no recorded evaluations.") { Option = "start" };
        }

        // A partial record may lack the best points.
        var (table, best) = result.Best is null ? (record.Table, []) : PointTable.Of(result.Points, result.Goals, byTitles: false);
        var path = Path.GetTempFileName();
        try
        {
            await using (var text = File.CreateText(path))
            {
                TableFile.WriteCsv(text, hasRecord ? record.Table : table, (hasRecord ? record.Rows : []).Concat(best.Select(table.Cells)));
            }

            return read(() => File.OpenText(path));
        }
        finally
        {
            File.Delete(path);
        }
    }
}
