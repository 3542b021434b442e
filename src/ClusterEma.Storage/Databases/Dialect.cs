namespace ClusterEma.Storage.Databases;

/// <summary>The SQL that differs between the databases.</summary>
/// <param name="BeginRead">Begins a transaction that sees one moment of the store.</param>
/// <param name="BeginWrite">Begins a transaction that may write.</param>
/// <param name="Now">The database's clock, in milliseconds since 1970.</param>
/// <param name="ForUpdate">Ends a SELECT whose rows nobody else may change before the commit.</param>
/// <param name="Key">The type of a primary key that counts up.</param>
/// <param name="Bytes">The type of a column of bytes.</param>
/// <param name="Uncompressed">Where bytes would be compressed, the statement that turns it off for the pieces.</param>
internal sealed record Dialect(
    string BeginRead, string BeginWrite, string Now, string ForUpdate, string Key, string Bytes, string Uncompressed);
