using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Annealing;

/// <summary>
/// Changes a trial's variables, and then mends the constraints of an <see cref="AdditiveModel"/> that this breaks, without an evaluation.
/// Each step picks a broken constraint, and changes the variable that mends it at the least cost and harm to others. No variable changes
/// twice, so the steps form an exchange or a longer chain (ejection chains, Glover 1996).
/// </summary>
internal sealed class Repair(Box box, Limits limits, AdditiveModel model, Generator random)
{
    private const int MostSteps = 40;

    // Of a long row, a step looks at so many variables that could help.
    private const int MostCandidates = 32;
    private const int MostFillers = 128;

    // Breaking another row by its usual step counts as so many usual steps of the cost.
    private const double HarmWeight = 5;

    private readonly double[] _reading = new double[model.Rows];
    private readonly int[] _changedIn = new int[box.Dimension];
    private readonly int[] _listedIn = new int[model.Rows];
    private readonly List<int> _suspects = [];
    private double[]? _units;

    // The cost's terms of the variables that can change alone.
    private Term[]? _fillers;
    private int _trial;

    /// <summary>The model's cost and constraints at the trial.</summary>
    public ReadOnlySpan<double> Reading => _reading;

    /// <summary>Begins a trial at a point that has this reading.</summary>
    public void Begin(ReadOnlySpan<double> reading)
    {
        reading[.._reading.Length].CopyTo(_reading);
        _trial++;
        _suspects.Clear();
        for (var row = 1; row < _reading.Length; row++)
        {
            Suspect(row);
        }
    }

    public void Set(Span<double> point, int variable, double x)
    {
        foreach (var term in model.TermsOf(variable))
        {
            _reading[term.Row] += model.Change(term, point[variable], x);
            Suspect(term.Row);
        }

        (point[variable], _changedIn[variable]) = (x, _trial);
    }

    /// <summary>Returns whether all constraints of the model hold. The hotter it is, the less the cost decides.</summary>
    public bool Mend(Span<double> point, double temperature)
    {
        for (var step = 0; _suspects.Count > 0 && step < MostSteps;)
        {
            var place = random.Below(_suspects.Count);
            var row = _suspects[place];
            if (Excess(row, _reading[row]) == 0)
            {
                (_suspects[place], _listedIn[row]) = (_suspects[^1], 0);
                _suspects.RemoveAt(_suspects.Count - 1);
            }
            else if (Choose(point, row, temperature) is var (variable, x))
            {
                Set(point, variable, x);
                step++;
            }
            else
            {
                return false;
            }
        }

        return _suspects.Count == 0;
    }

    /// <summary>
    /// Uses the room that is left: makes the change that lowers the model's cost most and breaks nothing. False if none does.
    /// </summary>
    public bool Fill(Span<double> point)
    {
        _fillers ??= [.. model.TermsIn(0).Where(cost => model.IsTabled(cost.Variable)
            && !Array.Exists(model.TermsOf(cost.Variable), term => term.Row > 0 && limits.IsEquality[term.Row - 1]))];
        var (best, least, next) = (((int, double)?)null, 0.0, random.Below(_fillers.Length));
        var count = model.Holds(0) ? Math.Min(_fillers.Length, MostFillers) : 0;
        for (var left = count; left > 0; left--, next = next + 1 < _fillers.Length ? next + 1 : 0)
        {
            var (i, _, amounts) = _fillers[next];
            var own = amounts[model.ValueAt(i, point[i])];
            for (var value = 0; value < amounts.Length && _changedIn[i] != _trial; value++)
            {
                if (amounts[value] - own < least && Fits(i, point[i], model.CoordinateOf(i, value)))
                {
                    (best, least) = ((i, model.CoordinateOf(i, value)), amounts[value] - own);
                }
            }
        }

        if (best is var (variable, x))
        {
            Set(point, variable, x);
        }

        return best is not null;
    }

    private bool Fits(int variable, double from, double to)
    {
        var isBound = false;
        foreach (var term in model.TermsOf(variable))
        {
            if (term.Row > 0 && Excess(term.Row, _reading[term.Row] + model.Change(term, from, to)) > 0)
            {
                return false;
            }

            isBound |= term.Row > 0 && model.Holds(term.Row);
        }

        // Where no constraint of the model holds a variable back, one that it does not know may.
        return isBound;
    }

    private void Suspect(int row)
    {
        if (row > 0 && _listedIn[row] != _trial && Excess(row, _reading[row]) > 0)
        {
            _listedIn[row] = _trial;
            _suspects.Add(row);
        }
    }

    // By how much a row is broken at this number.
    private double Excess(int row, double number) => !model.Holds(row) ? 0
        : limits.IsEquality[row - 1] ? (Math.Abs(number) > 1e-3 * limits.Tolerance ? Math.Abs(number) : 0)
        : Math.Max(0, number);

    private (int Variable, double X)? Choose(ReadOnlySpan<double> point, int row, double temperature)
    {
        var (terms, best, least, seen) = (model.TermsIn(row), ((int, double)?)null, double.PositiveInfinity, 0);
        var (excess, next, most) = (Excess(row, _reading[row]), random.Below(terms.Length), 1 + random.Below(MostCandidates));
        for (var left = terms.Length; left > 0 && seen < most; left--, next = next + 1 < terms.Length ? next + 1 : 0)
        {
            ref readonly var term = ref terms[next];
            var i = term.Variable;
            var values = _changedIn[i] == _trial ? 0 : term.Amounts.Length;
            for (var value = 0; value < values; value++)
            {
                var x = model.IsTabled(i) ? model.CoordinateOf(i, value) : Solved(term, point[i]);
                var change = model.Change(term, point[i], x);
                if (change * _reading[row] < 0 && excess - Excess(row, _reading[row] + change) is > 0 and var gain)
                {
                    var score = Score(i, point[i], x, row, gain, temperature);
                    (best, least) = score < least ? ((i, x), score) : (best, least);
                    seen++;
                }
            }

            // Under equalities it looks on for a change that closes the chain.
            most = seen > 0 && limits.IsEquality[row - 1] && least > HarmWeight / 2 * temperature ? Math.Max(most, seen + 1) : most;
        }

        return best;
    }

    // Where a variable with a slope mends its row, or comes nearest to it.
    private double Solved(in Term term, double from)
    {
        var (i, isEquality) = (term.Variable, limits.IsEquality[term.Row - 1]);
        var move = -_reading[term.Row] / term.Amounts[0];
        if (box.Step(i) == 0)
        {
            // Rounding must not leave it just outside.
            return box.Clamp(i, from + move + (isEquality ? 0 : Math.CopySign(1e-13 * box.Width(i), move)));
        }

        var steps = Math.Abs(move) / box.Step(i);
        return box.Stepped(i, from, Math.CopySign(isEquality ? Math.Round(steps) : Math.Ceiling(steps - 1e-9), move));
    }

    // The cost of a move and its harm to other rows, for each unit that it mends, with some chance.
    private double Score(int variable, double from, double to, int row, double gain, double temperature)
    {
        _units ??= Units();
        var (harm, cost) = (0.0, 0.0);
        foreach (var term in model.TermsOf(variable))
        {
            var (other, change) = (term.Row, model.Change(term, from, to));
            if (other == 0)
            {
                cost = model.Holds(0) ? change : 0;
            }
            else if (other != row && change != 0)
            {
                harm += (Excess(other, _reading[other] + change) - Excess(other, _reading[other])) / _units[other];
            }
        }

        var price = cost + (harm * HarmWeight * (temperature + _units[0]));
        return (price * _units[row] / gain) + (temperature * (random.Uniform() - 0.5));
    }

    // The usual amount that one step of a variable adds to each row.
    private double[] Units() =>
        [.. Enumerable.Range(0, model.Rows).Select(row => model.TermsIn(row).Select(UsualStep).DefaultIfEmpty(row == 0 ? 0 : 1).Average())];

    private double UsualStep(Term term) => model.IsTabled(term.Variable)
        ? (term.Amounts.Max() - term.Amounts.Min()) / (term.Amounts.Distinct().Count() - 1)
        : Math.Abs(term.Amounts[0]) * (box.Step(term.Variable) is > 0 and var step ? step : 0.1 * box.Width(term.Variable));
}
