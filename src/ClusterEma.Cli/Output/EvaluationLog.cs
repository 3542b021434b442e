using System.Text;
using ClusterEma.Model;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>A CSV file with a row for every evaluation, in the order in which they end. An existing log is continued.</summary>
internal sealed class EvaluationLog(string path) : IDisposable
{
    private const int MostNamedColumns = 1000;

    private readonly Lock _writing = new();
    private FileStream? _file;

    /// <summary>Opens the file, and returns the problem with evaluators that write to it.</summary>
    public Problem Attach(Problem problem)
    {
        var (columns, room) = (RecordColumns.Of(problem), MostNamedColumns);
        string[][] named =
        [
            .. problem.NamedColumns().Select(value =>
                value.Titles.Length <= room && (room -= value.Titles.Length) >= 0 ? value.Titles : []),
        ];
        PointTable table;
        try
        {
            // An earlier release wrote no named values.
            table = Open(new PointTable(columns, named), new PointTable(columns, []));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException($"{path} cannot be written. {error.Message}", error) { Option = "log" };
        }

        return problem.Through(evaluator => new Logging(this, table, problem, evaluator));
    }

    public void Dispose()
    {
        lock (_writing)
        {
            _file?.Dispose();
            _file = null;
        }
    }

    // Returns the first of the tables whose header the file has, or gets.
    private PointTable Open(params PointTable[] tables)
    {
        _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        if (_file.Length == 0)
        {
            _file.Write(Encoding.UTF8.GetBytes(tables[0].CsvHeader));
            return tables[0];
        }

        var start = new byte[Encoding.UTF8.GetByteCount(tables[0].CsvHeader)];
        var read = _file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        var table = Array.Find(tables, own => start.AsSpan(0, read).StartsWith(Encoding.UTF8.GetBytes(own.CsvHeader)))
            ?? throw new InputException($"{path} exists and is not a log of this problem. Name another file.") { Option = "log" };

        // A process that was killed may have left half a row.
        _file.Seek(-1, SeekOrigin.End);
        _file.Write(_file.ReadByte() == '\n' ? [] : "\r\n"u8);
        return table;
    }

    private void Append(StringBuilder rows)
    {
        var bytes = Encoding.UTF8.GetBytes(rows.ToString());
        lock (_writing)
        {
            _file?.Write(bytes);
        }
    }

    private sealed class Logging(EvaluationLog log, PointTable table, Problem problem, Evaluator inner) : Evaluator
    {
        private readonly StringBuilder _rows = new();
        private volatile bool _isDisposed;

        public override void Evaluate(in Points points, in Outputs outputs)
        {
            inner.Evaluate(points, outputs);

            // An evaluation that the end of the run cut short has not failed.
            if (!_isDisposed)
            {
                for (var i = 0; i < points.Count; i++)
                {
                    var evaluation = RecordedEvaluation.Of(problem, [.. points[i]], outputs, i, seconds: 0);
                    var named = problem.NamedValuesAt(evaluation.Values, outputs.Named(i)).Select(value => value.Numbers.ToArray());
                    PointTable.AppendCsv(_rows, table.Cells(evaluation with { Named = [.. named] }));
                }

                log.Append(_rows);
                _rows.Clear();
            }
        }

        public override string? TakeFolder() => inner.TakeFolder();

        public override void Dispose()
        {
            _isDisposed = true;
            inner.Dispose();
            base.Dispose();
        }
    }
}
