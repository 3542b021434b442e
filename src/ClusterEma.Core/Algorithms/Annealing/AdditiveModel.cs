using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>What a variable adds to a row: an amount for each of its values, or one that is its slope.</summary>
internal readonly record struct Term(int Variable, int Row, double[] Amounts);

/// <summary>
/// The constraints that are sums over single variables, as linear ones and counts are. It measures them by changing one variable of a
/// point at a time, and drops each that any later evaluation contradicts. Row 0 is the cost, and the constraints follow.
/// </summary>
internal sealed class AdditiveModel
{
    // A variable with up to so many values has each measured. Any other is taken to act linearly.
    private const int MostValues = 32;
    private const double Precision = 1e-9;

    // Measuring reads every row for each change, and keeps the effects.
    private const long MostReadings = 200_000_000;
    private const int MostEffects = 2_000_000;

    private readonly Box _box;
    private readonly bool[] _isTabled;
    private readonly List<(int Variable, int Value)> _changes = [];
    private readonly List<Effect> _effects = [];
    private readonly double[] _base;
    private readonly double[] _origin;
    private readonly bool[] _holds;
    private readonly double[] _sizes;
    private int _measured = -1;
    private Term[][]? _byVariable;
    private Term[][]? _byRow;

    /// <summary>It measures nothing where that would take more than <paramref name="affordable"/> evaluations.</summary>
    public AdditiveModel(Box box, int constraints, long affordable)
    {
        (_box, _base, _isTabled) = (box, new double[box.Stride], new bool[box.Dimension]);
        (_origin, _sizes, _holds) = (new double[1 + constraints], new double[1 + constraints], new bool[1 + constraints]);
        foreach (var i in box.OutsideOrderings.TakeWhile(_ => constraints > 0 && _changes.Count <= affordable))
        {
            _isTabled[i] = box.Step(i) > 0 && !box.LogGrids.Contains(i) && (box.Cells(i) <= MostValues || box.Choices.Contains(i));
            _changes.AddRange(Enumerable.Range(1, _isTabled[i] ? (int)box.Cells(i) - 1 : 1).Select(value => (i, value)));
        }

        _changes.RemoveRange(0, _changes.Count > Math.Min(affordable, MostReadings / _holds.Length) ? _changes.Count : 0);
    }

    public bool IsMeasuring => _changes.Count > 0 && _measured < _changes.Count;

    public int Rows => _holds.Length;

    public bool Holds(int row) => _holds[row];

    public bool IsTabled(int variable) => _isTabled[variable];

    public Term[] TermsOf(int variable) => (_byVariable ??= Grouped(_box.Dimension, term => term.Variable))[variable];

    public Term[] TermsIn(int row) => (_byRow ??= Grouped(Rows, term => term.Row))[row];

    /// <summary>Which of its values a tabled variable has at a coordinate, from 0.</summary>
    public int ValueAt(int variable, double x) =>
        double.ConvertToIntegerNative<int>((x - _box.Lower[variable]) / _box.Step(variable));

    public double CoordinateOf(int variable, int value) => _box.Lower[variable] + ((value + 0.5) * _box.Step(variable));

    /// <summary>Fills the first rows with its next points, and returns how many. The first is the point that it then changes.</summary>
    public int Propose(ReadOnlySpan<double> point, Rows rows)
    {
        if (_measured < 0)
        {
            point.CopyTo(_base);
            point.CopyTo(rows[0]);
            return 1;
        }

        var count = Math.Min(rows.Size, _changes.Count - _measured);
        for (var row = 0; row < count; row++)
        {
            var (i, value) = _changes[_measured + row];
            _base.CopyTo(rows[row]);
            rows[row][i] = _isTabled[i] ? CoordinateOf(i, (ValueAt(i, _base[i]) + value) % (int)_box.Cells(i))
                : _box.Snap(i, _base[i] - _box.Lower[i] < _box.Upper[i] - _base[i] ? _box.Upper[i] : _box.Lower[i]);
        }

        return count;
    }

    /// <summary>Takes the cost and the constraints of its next point.</summary>
    public void Learn(ReadOnlySpan<double> point, ReadOnlySpan<double> reading)
    {
        for (var row = 0; row < Rows; row++)
        {
            _origin[row] = _measured < 0 ? reading[row] : _origin[row];
            _holds[row] = (_measured < 0 || _holds[row]) && double.IsFinite(reading[row]) && _effects.Count < MostEffects;
            _sizes[row] = _holds[row] ? Math.Max(_sizes[row], Math.Abs(reading[row])) : 0;
            if (_holds[row] && reading[row] != _origin[row] && _changes[_measured].Variable is var i)
            {
                _effects.Add(new(i, row, point[i], reading[row] - _origin[row]));
            }
        }

        _measured++;
    }

    /// <summary>Drops the rows that differ from its prediction for a point of the grid.</summary>
    public void Check(ReadOnlySpan<double> predicted, ReadOnlySpan<double> reading)
    {
        for (var row = 0; row < Rows; row++)
        {
            _holds[row] &= !(Math.Abs(predicted[row] - reading[row]) > Precision * (_sizes[row] + Math.Abs(reading[row])));
        }
    }

    public void Predict(ReadOnlySpan<double> point, Span<double> reading)
    {
        _origin.CopyTo(reading);
        for (var i = 0; _changes.Count > 0 && i < _box.Dimension; i++)
        {
            foreach (var term in TermsOf(i))
            {
                reading[term.Row] += Change(term, _base[i], point[i]);
            }
        }
    }

    /// <summary>What a move of a term's variable adds to its row.</summary>
    public double Change(in Term term, double from, double to) => _isTabled[term.Variable]
        ? term.Amounts[ValueAt(term.Variable, to)] - term.Amounts[ValueAt(term.Variable, from)]
        : term.Amounts[0] * (to - from);

    public void Persist(Archive archive)
    {
        archive.Value(ref _measured);
        archive.List(_effects);
        archive.Values<bool>(_holds);
        Array.ForEach([_base, _origin, _sizes], numbers => archive.Values<double>(numbers));
        (_byVariable, _byRow) = archive.IsRestoring ? (null, null) : (_byVariable, _byRow);
    }

    private Term[][] Grouped(int count, Func<Term, int> key)
    {
        var terms = _effects.GroupBy(effect => (effect.Variable, effect.Row)).Select(effects =>
        {
            var (i, row) = effects.Key;
            var amounts = new double[_isTabled[i] ? (int)_box.Cells(i) : 1];
            foreach (var (_, _, at, amount) in effects)
            {
                amounts[_isTabled[i] ? ValueAt(i, at) : 0] = _isTabled[i] ? amount : amount / (at - _base[i]);
            }

            return new Term(i, row, amounts);
        }).ToLookup(key);
        return [.. Enumerable.Range(0, count).Select(index => terms[index].ToArray())];
    }

    private readonly record struct Effect(int Variable, int Row, double At, double Amount);
}
