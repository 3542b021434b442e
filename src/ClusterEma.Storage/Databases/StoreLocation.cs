namespace ClusterEma.Storage.Databases;

/// <summary>Finds the database that a user means.</summary>
internal static class StoreLocation
{
    public static Database Resolve(string? location)
    {
        location ??= Environment.GetEnvironmentVariable("EMA_STORE") is { Length: > 0 } chosen ? chosen : DefaultFile();
        var text = location.Trim();
        if (text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase))
        {
            return PostgresDatabase.At(text);
        }

        // A mistyped URL must not become a file that is named after its password.
        return text.Length == 0 || text.Contains('\0') || LooksLikeAServer(text)
            ? throw new StoreException(
                StoreFault.Broken, "The store must be a file's path or a URL such as postgres://user:password@host/database.")
            : new SqliteDatabase(Path.GetFullPath(location));
    }

    private static bool LooksLikeAServer(string text) =>
        text.Contains("://", StringComparison.Ordinal)
        || text.Contains("password=", StringComparison.OrdinalIgnoreCase)
        || text.StartsWith("host=", StringComparison.OrdinalIgnoreCase)
        || (!Path.IsPathRooted(text) && text.IndexOf(':') is >= 0 and var colon && text.LastIndexOf('@') > colon);

    private static string DefaultFile() =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is { Length: > 0 } data
            ? Path.Combine(data, "clusterema", "runs.db")
            : throw new StoreException(
                StoreFault.Broken, "This user has no data folder for the store. Name a file with --store or EMA_STORE.");
}
