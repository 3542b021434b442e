using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tables;

/// <summary>Creates the tables, and brings those of an earlier format up to date.</summary>
internal static class Schema
{
    // Step n leads from format n to n + 1. A released step never changes: add one, and a fixture of the new format.
    private static readonly Action<Transaction>[] Steps = [CreateTables];

    public static int Format => Steps.Length;

    public static void Prepare(Database database)
    {
        if (database.Read(transaction => FormatOf(database, transaction)) == Format)
        {
            return;
        }

        database.ChangeTables(transaction =>
        {
            foreach (var step in Steps[FormatOf(database, transaction)..])
            {
                step(transaction);
            }

            transaction.Execute("UPDATE ema_store SET format = @p0", Format);
        });
    }

    private static int FormatOf(Database database, Transaction transaction) =>
        !database.HasTables(transaction) ? 0 : transaction.Number("SELECT format FROM ema_store") switch
        {
            null or < 1 => throw new InvalidDataException("it does not state its format"),
            var later when later > Format =>
                throw database.Failure(
                    StoreFault.Broken, $"has format {later}, and this ClusterEma reads up to {Format}. Use a later ClusterEma"),
            var format => (int)format,
        };

    private static void CreateTables(Transaction transaction) => transaction.Execute($"""
        CREATE TABLE ema_store (
            format INTEGER NOT NULL,
            address TEXT NOT NULL DEFAULT '',
            owner TEXT NOT NULL DEFAULT '',
            process TEXT NOT NULL DEFAULT '',
            lease BIGINT NOT NULL DEFAULT 0);
        INSERT INTO ema_store (format) VALUES (1);
        CREATE TABLE ema_runs (
            number {transaction.Dialect.Key},
            id TEXT NOT NULL UNIQUE,
            created BIGINT NOT NULL,
            on_cluster INTEGER NOT NULL,
            ending TEXT,
            cancel INTEGER NOT NULL DEFAULT 0,
            attempt INTEGER NOT NULL DEFAULT 0,
            owner TEXT NOT NULL DEFAULT '',
            process TEXT NOT NULL DEFAULT '',
            lease BIGINT NOT NULL DEFAULT 0,
            checkpoint_format INTEGER NOT NULL DEFAULT 0,
            summary TEXT NOT NULL,
            checksum BIGINT NOT NULL,
            progress TEXT,
            error TEXT);
        CREATE INDEX ema_runs_unended ON ema_runs (number) WHERE ending IS NULL AND on_cluster = 1;
        CREATE TABLE ema_pieces (
            run BIGINT NOT NULL,
            part INTEGER NOT NULL,
            piece INTEGER NOT NULL,
            checksum BIGINT NOT NULL,
            bytes {transaction.Dialect.Bytes} NOT NULL,
            PRIMARY KEY (run, part, piece));
        {transaction.Dialect.Uncompressed}
        """);
}
