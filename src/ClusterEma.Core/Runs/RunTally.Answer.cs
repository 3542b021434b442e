using ClusterEma.Algorithms;
using ClusterEma.Analysis;
using ClusterEma.Islands;

namespace ClusterEma.Runs;

// The end of a run: its answer is evaluated again, probed for a fit's errors, and given its warnings.
internal sealed partial class RunTally
{
    // Set from the first call that has evaluated the answer again. The best point is then what those calls gave.
    private Confirmation? _confirmation;
    private double? _standardError;

    // Of a fit, once the answer is confirmed: the rows of its probes so far.
    private List<double[]> _probed = [];
    private EarlierFits _earlierFits = EarlierFits.None;

    /// <summary>Whether the best point has yet to be evaluated again, once the search has ended.</summary>
    public bool AwaitsRecheck => _confirmation is null
        ? _best is not null && (RecheckCalls > 0 || HasRoomForProbes)
        : !_confirmation.IsComplete || (_probed.Count > 0 ? _probed.Count < plan.ProbeCalls(problem) : HasRoomForProbes);

    // A probe's call must not break a constraint that is checked first.
    private bool HasRoomForProbes => plan.ProbeCalls(problem) is > 0 and var calls && !(plan.Evaluations - _evaluations < calls)
        && SearchStop is not null && BestFitness.IsFeasible && ProbesPass;

    private bool ProbesPass =>
        problem.CreatePrecheck() is not { } precheck || Probes.Points.All(point => precheck.RejectValues(point) is null);

    private FitProbes Probes => new(problem, BestValues, _best!, _probed, plan.ProbeCalls(problem));

    // A search that has spent its budget has left exactly what was kept back, or less where it noticed noise too late.
    private int RecheckCalls => (int)Math.Min(
        plan.Evaluations - _evaluations ?? long.MaxValue,
        plan.RecheckCalls(problem, IsNoisy, SearchStop == StopReason.Evaluations ? plan.Evaluations!.Value : _evaluations));

    /// <summary>The first island's order once the search has ended, where the run <see cref="AwaitsRecheck"/>.</summary>
    public IslandOrder RecheckOrder()
    {
        var (_, values, _, calls, rows) = _confirmation ?? NewConfirmation();
        var probes = rows.Length < calls ? [] : Probes.Points[_probed.Count..];
        return new(calls - rows.Length + probes.Length, new Recheck(values, rows.Length) { Probes = probes });
    }

    private RunResult WithAnswer(RunResult result)
    {
        if (Front is { IsEmpty: false } && Front.Solutions() is var front)
        {
            return result with { Front = front, Best = front[Front.BalancedPlace], FrontScore = ScoreOfFront() };
        }

        var best = _best is null ? null : Answer(result.Stop);
        return best?.Fit is { } fit && _earlierFits.Warning(problem, BestValues, best.Value, fit) is { } warning
            ? result with { Best = best, Warnings = [.. result.Warnings, warning] }
            : result with { Best = best };
    }

    private Solution Answer(StopReason? stop)
    {
        var (values, row, calls) = (BestValues, _best!.Outputs, FitProbes.CountFor(problem, plan.Evaluations));
        var answer = Solution.Of(problem, values, row, _standardError, _best.Named);
        answer.Fit = !problem.IsFit || stop is null ? null
            : _probed.Count > 0 && _probed.Count == plan.ProbeCalls(problem) ? FitErrors.Summarize(problem, Probes)
            : FitErrors.Without(problem, row[0], !answer.IsFeasible ? "The best point breaks a constraint."
                : calls > 0 && !ProbesPass ? "A constraint binds, so the data alone do not decide the answer."
                : $"They need {calls} evaluations at the end, for which the run had no room or time.");
        answer.Binding = stop is null || IsNoisy ? null : Prices.OfFormulas(problem, values, row);
        return answer;
    }

    private Confirmation NewConfirmation()
    {
        var (point, values) = Front is { IsEmpty: false, Balanced: var balanced } ? (balanced, Front.ValuesOf(balanced))
            : IsNoisy && MayBeAnswer(_recommended) ? (_recommended!, problem.Space.Decode(_recommended!.Point))
            : (_best!, BestValues);
        return new(point, values, SearchStop!.Value, RecheckCalls, []);
    }

    private void TakeRecheck(IslandReport report)
    {
        _confirmation ??= NewConfirmation();
        var areProbes = _confirmation.IsComplete;
        _probed.AddRange(areProbes ? report.Rechecked : []);
        _confirmation = _confirmation with { Rows = [.. _confirmation.Rows, .. areProbes ? [] : report.Rechecked] };
        if (!areProbes && _confirmation.Mean(problem) is { } mean)
        {
            var named = report.RecheckedOutputs ?? _confirmation.Point.Named;
            (_best, _givenValues) = (new(_confirmation.Point.Point, mean, problem.Judge(mean)) { Named = named }, _confirmation.Values);
            _standardError = _confirmation.StandardError(problem);
        }

        _islandEvaluations[0] += report.Evaluations;
        (_evaluations, _failed) = (_evaluations + report.Evaluations, _failed + report.Failed);
        _firstFailure ??= report.FirstFailure;
        _epoch++;
    }

    private IEnumerable<string> WarningsAt(StopReason? stop)
    {
        var isUnconfirmed = _confirmation is null && _standardError is null && _best is not null
            && (IsNoisy ? stop is not null : stop is StopReason.Time or StopReason.Cancelled && RecheckCalls > 0);
        var isAnswer = stop is not (null or StopReason.Cancelled or StopReason.Target) && BestFitness.IsFeasible && Front is null;
        string?[] warnings =
        [
            _skipped < MostSkipped ? null
                : _nearestMiss is null ? $"The search ended early: its last {_skipped:N0} points were all known already."
                : $"The search ended early: none of its last {_skipped:N0} points was worth a call. One of the closest broke "
                    + $"{_nearestMiss.Text}." + (_evaluations == 0 ? " No point may satisfy the constraints within the bounds." : ""),
            _hasNoticedNoise && !problem.IsNoisy && !problem.AddsNoise ? RecheckVerdict.Noticed(problem) : null,
            isUnconfirmed ? RecheckVerdict.Skipped : null,
            .. _confirmation is not { Calls: > 0 } ? [] : RecheckVerdict.Of(problem, plan, _confirmation, IsNoisy),
            isAnswer ? AnswerWarnings.Bounds(problem, BestValues) : null,
            isAnswer ? AnswerWarnings.Runaway(problem, BestValues) : null,
            isAnswer && !IsNoisy && _probed.Count == 0 ? AnswerWarnings.Plateau(problem, BestFitness, _tie) : null,
        ];
        return warnings.OfType<string>();
    }
}
