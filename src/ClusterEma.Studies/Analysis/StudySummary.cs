namespace ClusterEma.Studies.Analysis;

/// <summary>
/// Everything that a study found. Values are in the user's sense, also when maximizing. A run without a feasible point counts as
/// infinitely bad (+∞, or −∞ when maximizing), so a figure may be infinite; only a deviation or a contrast may be NaN, for undefined.
/// </summary>
/// <param name="Name">What the user calls the study.</param>
/// <param name="Command">The command that repeats it.</param>
/// <param name="Runs">Runs per case and algorithm.</param>
/// <param name="Alpha">The significance level.</param>
/// <param name="Algorithms">In the user's order.</param>
/// <param name="Cases">In the user's order.</param>
/// <param name="Overall">The comparison over all cases.</param>
/// <param name="Warnings">What the centre-bias check found; null where it was not asked for.</param>
internal sealed record StudySummary(
    string Name,
    string Command,
    int Runs,
    double Alpha,
    IReadOnlyList<string> Algorithms,
    IReadOnlyList<CaseSummary> Cases,
    Overall Overall,
    IReadOnlyList<BiasWarning>? Warnings)
{
    /// <summary>Warnings about its problems and earlier runs, and which tests could not have been significant and why.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Over all cases with a best known value, and then by size. Empty if no case has one.</summary>
    public IReadOnlyList<TargetShares> TargetsReached { get; init; } = [];

    /// <summary>Whether centre bias was looked for, with enough runs to find it.</summary>
    public bool CanFindBias => Warnings is not null && CentreBias.CanFind(Runs, Alpha);

    /// <summary>The build that made this summary.</summary>
    public string Build { get; } = Cluster.Service.Build.Id;
}

/// <summary>One problem at one dimension, as published or shifted.</summary>
/// <param name="Problem">Its name in the catalogue, or its file.</param>
/// <param name="Dimension">How many numbers it has.</param>
/// <param name="Shifted">Whether its optimum was moved.</param>
/// <param name="Sense">Whether small or large values are good.</param>
/// <param name="BestKnown">The best known value, if there is one.</param>
/// <param name="Target">The value that counts as a success, if there is one.</param>
/// <param name="Grid">The evaluations, ascending, at which every curve of this case is sampled.</param>
/// <param name="Cells">One per algorithm, in the study's order.</param>
/// <param name="Tests">A rank-sum test per pair of algorithms, corrected within this case.</param>
internal sealed record CaseSummary(
    string Problem,
    int Dimension,
    bool Shifted,
    Sense Sense,
    double? BestKnown,
    double? Target,
    IReadOnlyList<long> Grid,
    IReadOnlyList<CellSummary> Cells,
    IReadOnlyList<PairTest> Tests)
{
    public string Label => FormattableString.Invariant($"{Problem} ({Dimension}{(Shifted ? ", shifted" : "")})");
}

/// <summary>The runs of one algorithm on one case.</summary>
/// <param name="Algorithm">Its name.</param>
/// <param name="Values">Each run's final value, in the order of the runs.</param>
/// <param name="Statistics">What sums them up.</param>
/// <param name="Rank">Its place in this case by the median run, from 1; tied algorithms share the mean of their places.</param>
/// <param name="Curve">The best value so far, on the case's grid.</param>
/// <param name="EvaluationsToTarget">One entry per run that reached the target, ascending.</param>
/// <param name="Command">The <c>ema run</c> that repeats the first run.</param>
internal sealed record CellSummary(
    string Algorithm,
    IReadOnlyList<double> Values,
    CellStatistics Statistics,
    double Rank,
    Band Curve,
    IReadOnlyList<long> EvaluationsToTarget,
    string Command);

/// <summary>How the share of error targets that are reached grows with the evaluations, over some cases and all their runs.</summary>
/// <param name="Dimension">The size of those cases; null for all cases with a best known value.</param>
/// <param name="Cases">How many they are.</param>
/// <param name="Evaluations">Where the curves are sampled, ascending.</param>
/// <param name="Curves">One per algorithm, in the study's order.</param>
internal sealed record TargetShares(int? Dimension, int Cases, IReadOnlyList<long> Evaluations, IReadOnlyList<TargetCurve> Curves);

/// <summary>An algorithm's shares, from 0 to 1.</summary>
internal sealed record TargetCurve(string Algorithm, IReadOnlyList<double> Shares);

/// <summary>The quartiles of some runs at each point of a grid. Lower ≤ Median ≤ Upper as numbers, whatever the sense.</summary>
internal sealed record Band(IReadOnlyList<double> Lower, IReadOnlyList<double> Median, IReadOnlyList<double> Upper);

/// <summary>
/// <paramref name="Feasible"/> and <paramref name="Failed"/> count runs. <paramref name="SuccessRate"/> (0 to 1) and
/// <paramref name="ExpectedEvaluations"/> are null without a target; the latter is infinite without a success.
/// </summary>
internal sealed record CellStatistics(
    int Feasible,
    int Failed,
    double Best,
    double Median,
    double Mean,
    double Deviation,
    double Worst,
    double? SuccessRate,
    double? ExpectedEvaluations,
    double MeanSeconds);

/// <summary>How the first of two algorithms fares against the second, at the study's significance level. A tie is neither.</summary>
internal enum Outcome
{
    Tie,
    Win,
    Loss,
}

/// <summary>
/// A two-sided test, with <paramref name="AdjustedP"/> after Holm's correction. <paramref name="Effect"/> is the chance that the first
/// does better, with ties counted half: Vargha and Delaney's A for two samples, the share of cases for the overall comparison.
/// <paramref name="LeastP"/> is the least adjusted p that a sample of this size and with these ties can give.
/// </summary>
internal sealed record PairTest(
    string First, string Second, double Statistic, double P, double AdjustedP, double Effect, double LeastP, Verdict Verdict)
{
    public Outcome Outcome => Verdict == Verdict.Better ? Outcome.Win : Verdict == Verdict.Worse ? Outcome.Loss : Outcome.Tie;
}

/// <summary>The comparison over all cases.</summary>
/// <param name="Standings">One per algorithm, best mean rank first.</param>
/// <param name="Friedman">Null with fewer than two algorithms or two cases.</param>
/// <param name="Pairs">One per pair of algorithms.</param>
internal sealed record Overall(IReadOnlyList<Standing> Standings, FriedmanTest? Friedman, IReadOnlyList<PairSummary> Pairs);

/// <summary>An algorithm's mean rank, and the outcomes of its tests against all others in all cases.</summary>
internal sealed record Standing(string Algorithm, double MeanRank, int Wins, int Ties, int Losses)
{
    /// <summary>How many of the ties are tests that could not have been significant.</summary>
    public int Untestable { get; init; }
}

internal sealed record FriedmanTest(double Statistic, int Freedom, double P, double LeastP, Verdict Verdict);

/// <summary>
/// Two algorithms over all cases: the signed-rank test of their medians, the cases that the first wins, ties and loses, and the
/// <paramref name="Contrast"/>, an estimate of how much better the first one's median is.
/// </summary>
internal sealed record PairSummary(PairTest SignedRank, int Wins, int Ties, int Losses, double Contrast);

/// <summary>An algorithm that does well on <paramref name="Cases"/> only while their optimum is where it was published.</summary>
internal sealed record BiasWarning(string Algorithm, IReadOnlyList<string> Cases, string Message);
