using System.Buffers.Binary;
using System.Security.Cryptography;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Stepping;

/// <summary>
/// The bytes of <see cref="AskTell.Save"/>: a mark, the version, the seed, digests of the problem and of the plan, the state, and a digest
/// of all before it. Version 1 differs in its state only.
/// </summary>
internal sealed record SavedRun(long Seed, byte[] ProblemDigest, byte[] PlanDigest, byte[] State)
{
    private const int Digest = SHA256.HashSizeInBytes;
    private const int VersionAt = 8;
    private const int SeedAt = VersionAt + sizeof(int);
    private const int DigestsAt = SeedAt + sizeof(long);
    private const int StateAt = DigestsAt + (2 * Digest);

    public int Version { get; private init; } = Archive.CurrentFormat;

    private static ReadOnlySpan<byte> Mark => "EMASTATE"u8;

    public static SavedRun Of(Problem problem, RunPlan plan, byte[] state) => new(plan.Seed, DigestOf(problem), DigestOf(plan), state);

    public static SavedRun Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < SeedAt || !bytes.StartsWith(Mark))
        {
            throw new InputException("These bytes are not a saved state of AskTell.");
        }

        var version = BinaryPrimitives.ReadInt32LittleEndian(bytes[VersionAt..]);
        if (version is < 1 or > Archive.CurrentFormat)
        {
            throw new InputException(
                $"The saved state has version {version}, but this build reads versions 1 to {Archive.CurrentFormat}. Use a later build.");
        }

        if (bytes.Length < StateAt + Digest || !bytes.EndsWith(SHA256.HashData(bytes[..^Digest])))
        {
            throw new InputException("The saved state is damaged or cut short.");
        }

        var (seed, digests) = (BinaryPrimitives.ReadInt64LittleEndian(bytes[SeedAt..]), bytes[DigestsAt..StateAt].ToArray());
        return new(seed, digests[..Digest], digests[Digest..], bytes[StateAt..^Digest].ToArray()) { Version = version };
    }

    public byte[] ToBytes()
    {
        byte[] bytes = [.. Mark, .. new byte[DigestsAt - VersionAt], .. ProblemDigest, .. PlanDigest, .. State, .. new byte[Digest]];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(VersionAt), Version);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(SeedAt), Seed);
        SHA256.HashData(bytes.AsSpan(..^Digest), bytes.AsSpan(^Digest));
        return bytes;
    }

    public void Check(Problem problem, RunPlan plan)
    {
        if (!ProblemDigest.SequenceEqual(DigestOf(problem)))
        {
            throw new InputException(
                "The state was saved for a problem with other variables, objectives, constraints, tolerance or noise.");
        }

        if (!PlanDigest.SequenceEqual(DigestOf(plan)))
        {
            throw new InputException("The state was saved with other options. Give those that the run began with.");
        }
    }

    private static byte[] DigestOf(Problem problem) => SHA256.HashData(Archive.Save(archive =>
    {
        var traits = (problem is { IsCostly: true, RunsCode: false } ? " costly" : "") + (problem.IsNoisy ? " noisy" : "")
            + (problem.IsFit ? $" fit of {problem.Residuals}" : "");
        Describe(archive, $"{(int)problem.Sense} {problem.Variables.Count}{traits}", [problem.Tolerance]);
        foreach (var variable in problem.Variables)
        {
            Describe(
                archive,
                $"{variable.Name} {(int)variable.Kind} {string.Join('\n', variable.Labels ?? [])}",
                [variable.Step, .. variable.Min, .. variable.Max, .. variable.Numbers ?? [], .. variable.Starts ?? []]);
        }

        foreach (var goal in problem.Goals)
        {
            Describe(archive, $"{goal.Name} {(int)goal.Sense}", []);
        }

        foreach (var constraint in problem.Constraints)
        {
            Describe(archive, $"{constraint.Name} {constraint.IsEquality}", []);
        }
    }));

    private static byte[] DigestOf(RunPlan plan) => SHA256.HashData(Archive.Save(archive =>
    {
        Describe(
            archive,
            $"{plan.Algorithm} {plan.Islands} {(int)plan.Topology} {plan.Migrants} {plan.Seed} {string.Join(' ', plan.Parameters.Keys)}",
            [.. plan.Parameters.Values, .. plan.FrontSize is { } size ? [size] : Array.Empty<double>()]);
        Describe(
            archive,
            $"{plan.MigrationInterval} {plan.Evaluations} {plan.Stall} {plan.Target}{(plan.Parallel is null ? "" : " ")}{plan.Parallel}",
            [.. plan.StartingPoints.Concat(plan.Known).SelectMany(point => point)]);
    }));

    private static void Describe(Archive archive, FormattableString words, double[] numbers)
    {
        var text = FormattableString.Invariant(words);
        archive.Text(ref text);
        archive.Array(ref numbers);
    }
}
