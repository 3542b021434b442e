using System.Data.Common;
using System.Globalization;
using System.Text;

namespace ClusterEma.Storage.Databases;

/// <summary>Runs SQL whose values stand in it as @p0, @p1, and so on.</summary>
internal sealed class Transaction(DbConnection connection, Dialect dialect)
{
    public DbConnection Connection => connection;

    public Dialect Dialect => dialect;

    public int Execute(string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(sql, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>The first column of the first row; null where there is none.</summary>
    public long? Number(string sql, params ReadOnlySpan<object?> values)
    {
        long? number = null;
        Each(sql, row => number ??= row.IsDBNull(0) ? null : Convert.ToInt64(row.GetValue(0), CultureInfo.InvariantCulture), values);
        return number;
    }

    public List<T> Rows<T>(string sql, Func<DbDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        var rows = new List<T>();
        Each(sql, row => rows.Add(read(row)), values);
        return rows;
    }

    public void Each(string sql, Action<DbDataReader> read, params ReadOnlySpan<object?> values)
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            read(reader);
        }
    }

    // PostgreSQL's text holds neither NUL nor half a surrogate pair; both become the replacement character.
    private static string Storable(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD');

    private DbCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{i}";
            parameter.Value = values[i] switch
            {
                null => DBNull.Value,
                string text => Storable(text),
                bool flag => flag ? 1 : 0,
                var value => value,
            };
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
