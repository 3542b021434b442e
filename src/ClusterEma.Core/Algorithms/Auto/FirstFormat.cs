using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// Reads those parts of <c>auto</c> in an <see cref="AskTell"/> save of format 1 whose layout has changed since. Such a save has the points
/// that it handed out only inside its searches, so this keeps each one's batch and passes over the rest. It cannot search.
/// </summary>
internal sealed class FirstFormat(AlgorithmSetup setup, Action<FirstFormat, Archive> read) : Algorithm(setup)
{
    private readonly Limits _limits = setup.Limits;
    private Rows _batch = new(setup.Box, 0);

    public override Points Asked => _batch.First(_batch.Size);

    public static Algorithm? SearchOf(SearchTask? task, AlgorithmSetup setup) => task?.Info.Name.Name switch
    {
        "survey" => new FirstFormat(setup, (search, archive) => search.ReadProbe(archive)),
        "descent" when setup.Box.Dimension > CmaStart.LargestFull => new FirstFormat(setup, (search, archive) => search.ReadBfgs(archive)),
        "descent" or "hopping" => new FirstFormat(setup, (search, archive) => search.ReadHopping(archive)),
        _ => task?.Create(setup),
    };

    public static void SkipPolicy(Archive archive)
    {
        archive.Skip<Fitness>(17);
        archive.Skip<long>(3);
        archive.Skip<int>(2);
        Structure.Persist(archive, null);
    }

    public override void Welcome(Evaluated migrant) => throw new NotSupportedException();

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        read(this, archive);
    }

    protected override void Propose() => throw new NotSupportedException();

    protected override void Learn(ReadOnlySpan<Fitness> fitness) => throw new NotSupportedException();

    private void ReadProbe(Archive archive)
    {
        ReadBatch(archive, 18 + (_limits.HasEqualities && Box.Dimension <= 2000 ? Box.Dimension : 0));
        Structure? found = null;
        archive.Optional(ref found, Structure.Persist);
    }

    private void ReadBfgs(Archive archive)
    {
        archive.Skip<byte>((3 * sizeof(int)) + sizeof(double));
        var count = archive.Count(0);
        archive.Skip<bool>(2);
        archive.Skip<double>(3L * Box.Stride);
        ReadBatch(archive, count);
        archive.Skip<double>(2L * Rows.Affordable(Box, 30, least: 3) * (Box.Stride + 2));
    }

    private void ReadHopping(Archive archive)
    {
        var free = Enumerable.Range(0, Box.Dimension).Count(i => Box.Step(i) == 0);
        var (padded, rows) = (Lanes.Padded(free), _limits.Count + _limits.IsEquality.Count(isEquality => isEquality));
        archive.Skip<byte>(sizeof(long) + sizeof(bool));
        archive.Skip<double>(Box.Stride + 2);

        // Its descent, and after the batch that descent's model.
        base.Persist(archive);
        archive.Skip<int>(1);
        var count = archive.Count(0);
        archive.Skip<byte>((2 * sizeof(int)) + sizeof(double) + (3 * sizeof(bool)));
        archive.Skip<double>(Box.Stride + _limits.Layout.FirstResidual + (3 * padded));
        ReadBatch(archive, count);
        archive.Skip<int>(1);
        archive.Skip<double>(((free + _limits.Layout.FirstSize + 1) * padded) + (3 * rows));
    }

    private void ReadBatch(Archive archive, int count) => (_batch = new Rows(Box, count)).Persist(archive);
}
