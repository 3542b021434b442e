using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// The numbers by which a model sees a point. An ordered variable is one feature, from 0 to 1. A choice has a feature for each of its
/// values, so that any two of them are equally far apart.
/// </summary>
internal sealed class Features
{
    private const double Chosen = 0.4;

    private readonly Box _box;
    private readonly int[] _first;

    public Features(Box box)
    {
        (_box, _first) = (box, new int[box.Dimension]);
        for (var i = 0; i < box.Dimension; i++)
        {
            (_first[i], Count) = (Count, Count + (IsChoice(i) ? (int)box.Cells(i) : 1));
        }

        Stride = Lanes.Padded(Count);
    }

    public int Count { get; }

    public int Stride { get; }

    /// <summary>Two values have no order to get wrong.</summary>
    public bool IsChoice(int variable) => _box.Choices.Contains(variable) && _box.Cells(variable) > 2;

    /// <summary>The feature of an ordered variable.</summary>
    public int Of(int variable) => _first[variable];

    public void Encode(ReadOnlySpan<double> point, Span<double> features)
    {
        features.Clear();
        for (var i = 0; i < _first.Length; i++)
        {
            if (Count > _first.Length && IsChoice(i))
            {
                features[_first[i] + (int)Math.Round(_box.Snap(i, point[i]) - _box.Snap(i, _box.Lower[i]))] = Chosen;
            }
            else
            {
                features[_first[i]] = (point[i] - _box.Lower[i]) / _box.Width(i);
            }
        }
    }
}
