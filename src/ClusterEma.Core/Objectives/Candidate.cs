using System.Collections;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>
/// A point to evaluate: every variable's numbers in the problem's order, within their bounds and on their grids. It never changes, so it
/// may be kept and shared between threads.
/// </summary>
public sealed class Candidate : IReadOnlyList<double>
{
    private readonly SearchSpace _space;
    private readonly double[] _values;

    internal Candidate(SearchSpace space, double[] values) => (_space, _values) = (space, values);

    /// <summary>How many numbers the point has.</summary>
    public int Count => _values.Length;

    /// <summary>The number at this place, from 0.</summary>
    public double this[int index] => _values[index];

    /// <summary>The value of a variable that is no vector; for a choice between labels, its index from 0.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public double this[string name] => _values[_space.Layout.FindSingle(name).First];

    /// <summary>The numbers of a vector.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public IReadOnlyList<double> Vector(string name)
    {
        var place = _space.Layout.Find(name);
        return _values[place.First..place.End];
    }

    /// <summary>The numbers of a matrix, by row and column from 0.</summary>
    /// <exception cref="InputException">There is no such matrix.</exception>
    public double[,] Matrix(string name)
    {
        var place = _space.Layout.Find(name);
        return Shape.Matrix(name, place.Shape, _values.AsSpan(place.First, place.Count));
    }

    /// <summary>The label that a choice between labels has taken.</summary>
    /// <exception cref="InputException">There is no such variable.</exception>
    public string Label(string name)
    {
        var place = _space.Layout.FindSingle(name);
        return _space.Variables[place.Variable].Labels?[(int)_values[place.First]] ?? throw Layout.NoLabels(name);
    }

    /// <summary>All numbers, without a copy.</summary>
    public ReadOnlySpan<double> AsSpan() => _values;

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)_values).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
