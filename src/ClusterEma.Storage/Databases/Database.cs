using System.Data;
using System.Data.Common;
using System.Text.Json;

namespace ClusterEma.Storage.Databases;

/// <summary>Runs transactions, and turns whatever goes wrong in them into a <see cref="StoreException"/>.</summary>
internal abstract class Database(string location, Dialect dialect) : IDisposable
{
    private volatile bool _closed;

    public string Location => location;

    protected bool IsClosed => _closed;

    public T Read<T>(Func<Transaction, T> work) => Run(dialect.BeginRead, work);

    public T Write<T>(Func<Transaction, T> work) => Run(dialect.BeginWrite, work);

    public void Write(Action<Transaction> work) => Write(transaction =>
    {
        work(transaction);
        return true;
    });

    /// <summary>A write of about this many bytes, which may be what fills the disk.</summary>
    public virtual void Write(long bytes, Action<Transaction> work) => Write(work);

    /// <summary>Whether the store's tables exist. Fails where the database is not one to create them in.</summary>
    public abstract bool HasTables(Transaction transaction);

    /// <summary>Writes while no other process changes the tables.</summary>
    public abstract void ChangeTables(Action<Transaction> change);

    /// <summary><paramref name="predicate"/> ends the sentence "The store …".</summary>
    public StoreException Failure(StoreFault fault, string predicate, Exception? cause = null) =>
        new(fault, $"The store {location} {predicate.TrimEnd('.')}.", cause);

    public void Dispose()
    {
        _closed = true;
        Close();
    }

    protected abstract DbConnection Connect();

    protected abstract void Recycle(DbConnection connection);

    protected abstract void Close();

    /// <summary>Null for an error that is not the driver's.</summary>
    protected abstract StoreException? Explain(Exception error);

    /// <summary>Whether the error shows that idle connections have died, in which case they are dropped.</summary>
    protected virtual bool DropsStaleConnections(Exception error) => false;

    private T Run<T>(string begin, Func<Transaction, T> work)
    {
        try
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            var transaction = Begin(begin, mayRetry: true);
            try
            {
                var result = work(transaction);
                transaction.Execute("COMMIT");
                Recycle(transaction.Connection);
                return result;
            }
            catch
            {
                RollBack(transaction);
                throw;
            }
        }
        catch (Exception error) when (error is not StoreException && Translate(error) is { } failure)
        {
            throw failure;
        }
    }

    // Nothing has been done yet when a transaction fails to begin, so a second try cannot do anything twice.
    private Transaction Begin(string begin, bool mayRetry)
    {
        var transaction = new Transaction(Connect(), dialect);
        try
        {
            transaction.Execute(begin);
            return transaction;
        }
        catch (Exception error)
        {
            transaction.Connection.Dispose();
            if (DropsStaleConnections(error) && mayRetry)
            {
                return Begin(begin, mayRetry: false);
            }

            throw;
        }
    }

    private void RollBack(Transaction transaction)
    {
        try
        {
            if (transaction.Connection.State == ConnectionState.Open)
            {
                transaction.Execute("ROLLBACK");
                Recycle(transaction.Connection);
                return;
            }
        }
        catch (DbException)
        {
            // Closing the connection ends the transaction too, and the first error is the one to report.
        }

        transaction.Connection.Dispose();
    }

    private StoreException? Translate(Exception error) =>
        _closed ? Failure(StoreFault.Unavailable, "is closed", error) : Explain(error) ?? error switch
        {
            InvalidDataException => Failure(StoreFault.Broken, $"is damaged: {error.Message}", error),
            InputException or JsonException or EndOfStreamException or InvalidCastException or InvalidOperationException
                or OverflowException
                or FormatException or ArgumentException =>
                    Failure(StoreFault.Broken, $"holds a value that cannot be read: {error.Message}", error),
            _ => null,
        };
}
