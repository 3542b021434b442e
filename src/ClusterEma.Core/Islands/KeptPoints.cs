using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// What outlasts an island's search: its best points, and how many evaluations it has made. Its saved state opens with them.
/// </summary>
internal sealed record KeptPoints(List<Evaluated> Best, long Evaluations)
{
    public static KeptPoints Persist(Archive archive, KeptPoints? saved)
    {
        var (best, evaluations) = saved ?? new([], 0);
        archive.Items(best, Evaluated.Persist);
        archive.Value(ref evaluations);
        return new(best, evaluations);
    }

    /// <summary>Reads them from a state that was saved between epochs, whatever search saved it.</summary>
    public static KeptPoints Read(byte[] state, Problem problem, int most) =>
        Archive.Read(state, archive => archive.Format() > 1 ? Persist(archive, null) : FromEndOf(state, problem, most));

    // Format 1 has them behind the algorithm's state, whose length only that algorithm knew. After them come the size of the batch under
    // way, how many of its points were answered, and those answers. So the lengths are tried from the end until all counts agree.
    private static KeptPoints FromEndOf(byte[] state, Problem problem, int most)
    {
        const int FitnessBytes = 2 * sizeof(double);
        var (dimension, width) = (problem.Space.Box.Dimension, problem.Layout.FirstResidual);
        var answerBytes = FitnessBytes + (sizeof(double) * width);
        var pointBytes = (2 * sizeof(int)) + (sizeof(double) * (long)dimension) + answerBytes;
        int IntAt(long place) => place < 0 ? -1 : BitConverter.ToInt32(state, (int)place);
        for (long answered = 0, end = state.Length; end > 0; answered++, end -= answerBytes)
        {
            var pointsEnd = end - (2 * sizeof(int)) - sizeof(long);
            for (var count = most; count > 0 && IntAt(end - sizeof(int)) == answered && IntAt(end - (2 * sizeof(int))) >= answered; count--)
            {
                var first = pointsEnd - (count * pointBytes);
                if (IntAt(first - sizeof(int)) == count && Enumerable.Range(0, count).Select(i => first + (i * pointBytes)).All(at =>
                    IntAt(at) == dimension && IntAt(at + sizeof(int) + (sizeof(double) * (long)dimension)) == width))
                {
                    return Archive.Read(state[(int)(first - sizeof(int))..], archive => Persist(archive, null));
                }
            }
        }

        // None of its evaluations had succeeded.
        return new([], 0);
    }
}
