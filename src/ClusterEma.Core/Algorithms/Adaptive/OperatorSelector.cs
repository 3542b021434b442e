using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// Adaptive operator selection: chooses among kinds of step in proportion to each one's recent gain per evaluation. Every kind keeps
/// some chance.
/// </summary>
/// <param name="kinds">How many there are.</param>
/// <param name="memory">The evaluations after which a gain counts about a third as much.</param>
/// <param name="exploration">The part of all choices that is made uniformly at random.</param>
internal sealed class OperatorSelector(int kinds, double memory, double exploration)
{
    private readonly double[] _gains = new double[kinds];
    private readonly double[] _trials = new double[kinds];

    public int Choose(Generator random)
    {
        var total = 0.0;
        for (var kind = 0; kind < kinds; kind++)
        {
            total += Rate(kind);
        }

        if (!(total > 0) || random.Uniform() < exploration)
        {
            return random.Below(kinds);
        }

        var (rest, chosen) = (random.Uniform() * total, 0);
        while (chosen < kinds - 1 && (rest -= Rate(chosen)) >= 0)
        {
            chosen++;
        }

        return chosen;
    }

    public void Add(int kind, double gain, int evaluations = 1) =>
        (_gains[kind], _trials[kind]) = (_gains[kind] + gain, _trials[kind] + evaluations);

    public void Age(int evaluations)
    {
        var keep = Math.Exp(-evaluations / memory);
        for (var kind = 0; kind < kinds; kind++)
        {
            // Subnormal numbers are slow, and a gain that old says nothing.
            (_gains[kind], _trials[kind]) = (_gains[kind] > 1e-280 ? _gains[kind] * keep : 0, _trials[kind] * keep);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_gains);
        archive.Values<double>(_trials);
    }

    private double Rate(int kind) => _gains[kind] / (_trials[kind] + 1);
}
