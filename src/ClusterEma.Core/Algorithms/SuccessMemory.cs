using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>
/// A parameter's successful values, as in SHADE (Tanabe and Fukunaga 2013): after each generation one slot moves halfway to the
/// Lehmer mean of the successful values, weighted by what they gained.
/// </summary>
internal sealed class SuccessMemory(int slots, double initial)
{
    private readonly double[] _slots = [.. Enumerable.Repeat(initial, slots)];
    private int _next;
    private double _gains;
    private double _sum;
    private double _squares;

    public double this[int slot] => _slots[slot];

    public void Add(double value, double gain) =>
        (_gains, _sum, _squares) = (_gains + gain, _sum + (gain * value), _squares + (gain * value * value));

    public void CloseGeneration()
    {
        if (_gains > 0)
        {
            _slots[_next] = (_slots[_next] + (_sum > 0 ? _squares / _sum : 0)) / 2;
            _next = (_next + 1) % slots;
        }

        (_gains, _sum, _squares) = (0, 0, 0);
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_slots);
        archive.Value(ref _next);
    }
}
