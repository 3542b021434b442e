using System.Runtime;

namespace ClusterEma.Cli;

/// <summary>
/// Has the runtime prepare, on another core, the methods that the last <c>ema run</c> needed. The runtime writes its list in place and
/// may crash on half of one, so each process works on a copy and renames it at the end. Without a writable folder there is no list.
/// </summary>
internal sealed class StartUpProfile : IDisposable
{
    private readonly string _shared;
    private readonly string _own;

    private StartUpProfile(string folder, string name)
    {
        Directory.CreateDirectory(folder);
        _shared = Path.Combine(folder, name);
        _own = Path.Combine(folder, Path.GetRandomFileName());
        if (File.Exists(_shared))
        {
            File.Copy(_shared, _own);
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));
        File.Delete(_own);
    }

    public static StartUpProfile? For(string[] arguments)
    {
        if (arguments is not ["run", var problem, ..] || problem.StartsWith('-') || Environment.ProcessorCount == 1)
        {
            return null;
        }

        try
        {
            var data = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
            return data.Length == 0
                ? null
                : new(Path.Combine(data, "clusterema", "start-up"), Path.HasExtension(problem) ? "file" : "catalogue");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            File.Move(_own, _shared, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next run only starts more slowly.
        }
    }
}
