using System.Text;
using ClusterEma.Model;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>A CSV file with a row for every evaluation, in the order in which they end. An existing log is continued.</summary>
internal sealed class EvaluationLog(string path) : IDisposable
{
    private readonly Lock _writing = new();
    private FileStream? _file;

    /// <summary>Opens the file, and returns the problem with evaluators that write to it.</summary>
    public Problem Attach(Problem problem)
    {
        var csv = new EvaluationCsv(RecordColumns.Of(problem));
        try
        {
            Open(Encoding.UTF8.GetBytes(csv.Header));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException($"{path} cannot be written. {error.Message}", error) { Option = "log" };
        }

        return problem.Through(evaluator => new Logging(this, csv, problem, evaluator));
    }

    public void Dispose()
    {
        lock (_writing)
        {
            _file?.Dispose();
            _file = null;
        }
    }

    private void Open(byte[] header)
    {
        _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        if (_file.Length == 0)
        {
            _file.Write(header);
            return;
        }

        var start = new byte[header.Length];
        if (_file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !start.AsSpan().SequenceEqual(header))
        {
            throw new InputException($"{path} exists and is not a log of this problem. Name another file.") { Option = "log" };
        }

        // A process that was killed may have left half a row.
        _file.Seek(-1, SeekOrigin.End);
        _file.Write(_file.ReadByte() == '\n' ? [] : "\r\n"u8);
    }

    private void Append(StringBuilder rows)
    {
        var bytes = Encoding.UTF8.GetBytes(rows.ToString());
        lock (_writing)
        {
            _file?.Write(bytes);
        }
    }

    private sealed class Logging(EvaluationLog log, EvaluationCsv csv, Problem problem, Evaluator inner) : Evaluator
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
                    csv.AddRow(_rows, RecordedEvaluation.Of(problem, [.. points[i]], outputs, i, seconds: 0));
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
