using System.IO.Hashing;
using System.Runtime.InteropServices;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Storage;

/// <summary>What an evaluation threw. The numbers are stored.</summary>
internal enum ErrorKind
{
    None = 0,
    Other = 1,
    Program = 2,
    NoValue = 3,

    /// <summary>The program was killed from outside, which says nothing about the point.</summary>
    Killed = 4,
}

/// <summary>An evaluation with its place in the run, by which a replay finds it; or a <see cref="Turn"/>, which has no outputs.</summary>
/// <param name="Stream">Its island's <see cref="Points.NoiseSeed"/>.</param>
/// <param name="Serial">How many evaluations that island had made before.</param>
/// <param name="IsRecheck">See <see cref="Points.IsRecheck"/>.</param>
/// <param name="Evaluation">What it gave.</param>
/// <param name="Error">What it threw.</param>
/// <param name="Details">See <see cref="ProgramException.Details"/>.</param>
internal sealed record RecordEntry(
    ulong Stream, long Serial, bool IsRecheck, RecordedEvaluation Evaluation, ErrorKind Error, string? Details)
{
    private const byte Format = 1;
    private const int FixedBytes = 51;

    /// <summary>The same for each evaluation of one point at one place in the run.</summary>
    /// <remarks>A call that was killed may be made again, and then both are recorded.</remarks>
    public ulong Key => KeyOf(Stream, Error == ErrorKind.Killed ? ~Serial : Serial, IsRecheck, Evaluation.Values);

    public Turn? Turn => Evaluation is { Row: [], Values: [var serial, var asked] } ? new(Serial, (long)serial, (long)asked) : null;

    /// <summary>Its size in the store.</summary>
    public long Bytes => FixedBytes + (8L * (Evaluation.Values.Length + Evaluation.Row.Length))
        + Evaluation.Named.Sum(numbers => 4 + (8L * numbers.Length)) + (2L * ((Evaluation.Failure?.Length ?? 0) + (Details?.Length ?? 0)));

    public static ulong KeyOf(ulong stream, long serial, bool isRecheck, ReadOnlySpan<double> values)
    {
        var place = XxHash64.HashToUInt64(MemoryMarshal.AsBytes<long>([(long)stream, serial, isRecheck ? 1 : 0]));
        return XxHash64.HashToUInt64(MemoryMarshal.AsBytes(values), (long)place);
    }

    public static RecordEntry Of(in Points points, int point, RecordedEvaluation evaluation, Exception? error)
    {
        var kind = error switch
        {
            null => ErrorKind.None,
            NoValueException => ErrorKind.NoValue,
            ProgramException { WasKilled: true } => ErrorKind.Killed,
            ProgramException => ErrorKind.Program,
            _ => ErrorKind.Other,
        };
        return new(points.NoiseSeed, points.Serial + point, points.IsRecheck, evaluation, kind, (error as ProgramException)?.Details);
    }

    public static RecordEntry Of(ulong stream, Turn turn) =>
        new(stream, turn.Number, false, new([turn.Serial, turn.Asked], [], [], false, null, 0), ErrorKind.None, null);

    public static RecordEntry Read(byte[] bytes) =>
        Archive.Read(bytes, archive => Persist(archive, new(0, 0, false, new([], [], [], false, null, 0), ErrorKind.None, null)));

    public byte[] ToBytes() => Archive.Save(archive => Persist(archive, this));

    /// <summary>Fills a point's outputs as its evaluation did.</summary>
    public void CopyTo(in Outputs outputs, int point)
    {
        if (Error != ErrorKind.None)
        {
            var (message, details) = (Evaluation.Failure ?? "", Details ?? "");
            outputs.Fail(point, Error switch
            {
                ErrorKind.NoValue => new NoValueException(message, details),
                ErrorKind.Other => new InvalidOperationException(message),
                _ => new ProgramException(message, details),
            });
        }

        Evaluation.Row.CopyTo(outputs.Row(point));
        outputs.Named(point) = Evaluation.Named is [] ? null : new([], Evaluation.Named);
    }

    private static RecordEntry Persist(Archive archive, RecordEntry entry)
    {
        var format = Format;
        archive.Value(ref format);
        if (format > Format)
        {
            throw new InvalidDataException($"a recorded evaluation has format {format}, which needs a later ClusterEma");
        }

        var (stream, serial, isRecheck, (values, row, named, isFeasible, failure, seconds), error, details) = entry;
        archive.Value(ref stream);
        archive.Value(ref serial);
        archive.Value(ref isRecheck);
        archive.Value(ref isFeasible);
        archive.Value(ref seconds);
        archive.Value(ref error);
        archive.Array(ref values);
        archive.Array(ref row);
        archive.Text(ref failure);
        archive.Text(ref details);
        var outputs = archive.Count(named.Length);
        named = archive.IsRestoring ? [.. Enumerable.Repeat<double[]>([], outputs)] : named;
        for (var i = 0; i < outputs; i++)
        {
            archive.Array(ref named[i]);
        }

        // An exception's message may be empty, and the evaluation has failed all the same.
        failure ??= error == ErrorKind.None ? null : "";
        return new(stream, serial, isRecheck, new(values, row, named, isFeasible, failure, seconds), error, details);
    }
}
