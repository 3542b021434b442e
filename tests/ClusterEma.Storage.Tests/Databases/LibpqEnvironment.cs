namespace ClusterEma.Storage.Tests.Databases;

/// <summary>
/// Gives this process an empty home folder and none of libpq's variables, until it is disposed. The process's own environment is used
/// because Npgsql reads it too.
/// </summary>
internal sealed class LibpqEnvironment : IDisposable
{
    private readonly Dictionary<string, string?> _before = [];

    public LibpqEnvironment()
    {
        foreach (var name in Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(name => name is ['P', 'G', ..]))
        {
            Set(name, null);
        }

        Set("HOME", Home.Folder);
        Set("PGSYSCONFDIR", Home.Folder);
        Set("KRB5CCNAME", Home.PathOf("no-tickets"));
        Directory.CreateDirectory(Home.PathOf(".postgresql"));
    }

    public Scratch Home { get; } = new();

    /// <summary>Takes NAME=value pairs with spaces between them.</summary>
    public void Set(string variables)
    {
        foreach (var pair in variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2)))
        {
            Set(pair[0], pair[1]);
        }
    }

    public void Dispose()
    {
        foreach (var (name, value) in _before)
        {
            Environment.SetEnvironmentVariable(name, value);
        }

        Home.Dispose();
    }

    private void Set(string name, string? value)
    {
        _before.TryAdd(name, Environment.GetEnvironmentVariable(name));
        Environment.SetEnvironmentVariable(name, value);
    }
}

/// <summary>Tests that change the environment run while no other test does.</summary>
[CollectionDefinition(nameof(LibpqEnvironment), DisableParallelization = true)]
public sealed class LibpqEnvironmentUsers;
