using Akka.Actor;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Protocol;

/// <summary>To the coordinator, again and again while it is so: this host's evaluations are costly enough to lend.</summary>
internal sealed record HelpWanted(Attempt Attempt, IActorRef Host) : IRunMessage;

internal sealed record Borrower(IActorRef Host, int Threads);

/// <summary>To a host: the others, those without islands first.</summary>
internal sealed record Borrowers(Attempt Attempt, Borrower[] Others) : IRunMessage;

/// <summary>To the coordinator: this node was asked only to help, and cannot load the problem.</summary>
internal sealed record HelpRefused(Attempt Attempt, IActorRef Node, string Reason) : IRunMessage;

/// <summary>One point of a batch, with all that its evaluation depends on.</summary>
internal sealed record Piece(double[] Point, ulong NoiseSeed, long Serial, bool AreValues, bool IsRecheck)
{
    public Points ToPoints() =>
        Points.Single(Point) with { NoiseSeed = NoiseSeed, Serial = Serial, AreValues = AreValues, IsRecheck = IsRecheck };
}

/// <summary>A piece's outputs. <paramref name="Details"/> are those of a program's <paramref name="Failure"/>.</summary>
internal sealed record LoanResult(double[] Outputs, double Seconds, string? Failure, string? Details)
{
    public OutputValues? Named { get; init; }

    /// <summary>Whether the failure is a <see cref="NoValueException"/>.</summary>
    public bool IsAnswer { get; init; }

    /// <summary>See <see cref="ProgramException.WasKilled"/>.</summary>
    public bool WasKilled { get; init; }
}

/// <summary>From host to host: evaluate this if a thread is free.</summary>
internal sealed record Loan(Attempt Attempt, IActorRef Lender, long Number, Piece Piece) : IRunMessage;

/// <summary>The answer to a loan. Without a result it was not evaluated; <see cref="BorrowerAlive"/> says when a thread is free.</summary>
internal sealed record LoanReturned(Attempt Attempt, long Number, LoanResult? Result) : IRunMessage;

/// <summary>
/// To a borrower, several times a second: of the loans up to this number, these are still open. It returns those again that it is not
/// evaluating, and forgets the others.
/// </summary>
internal sealed record LoansOpen(Attempt Attempt, IActorRef Lender, long UpTo, long[] Numbers) : IRunMessage;

/// <summary>To a lender: the answer to <see cref="LoansOpen"/>, and the news that a thread is free after a loan was refused.</summary>
internal sealed record BorrowerAlive(Attempt Attempt, IActorRef Host, bool HasFreeThread) : IRunMessage;

/// <summary>To the coordinator, while evaluations are slow: the time that a host's threads have spent in them so far.</summary>
internal sealed record ThreadsBusy(Attempt Attempt, IActorRef Host, double Seconds, int UnderWay) : IRunMessage;
