using System.Diagnostics;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>Holds one run's evaluations on a node until the coordinator has confirmed that the store has them.</summary>
internal sealed class RecordOutbox
{
    private const long MessageBytes = 2 << 20;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(50);

    // Once an entry has waited this long, the coordinator or the store is away, and the search goes on without them.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ResendAfter = TimeSpan.FromSeconds(1);

    private readonly Dictionary<ulong, Held> _held = [];
    private Action<RecordEntry[]> _send = _ => { };
    private long _bytes;
    private long _lastResend;
    private bool _isUnanswered;
    private bool _isClosed;

    public int Count
    {
        get
        {
            lock (_held)
            {
                return _held.Count;
            }
        }
    }

    /// <summary>Sends there from now on, beginning with what is overdue.</summary>
    public void SendTo(Action<RecordEntry[]> send)
    {
        lock (_held)
        {
            _send = send;
            Resend();
        }
    }

    /// <summary>Returns once the entries are stored, so that a thread never has more than its current evaluation to lose.</summary>
    public void Add(RecordEntry[] entries) => Add(entries, waits: true);

    public void AddWithoutWaiting(RecordEntry entry) => Add([entry], waits: false);

    public void Confirm(ulong[] keys)
    {
        lock (_held)
        {
            foreach (var key in keys)
            {
                _bytes -= _held.Remove(key, out var held) ? held.Entry.Bytes : 0;
            }

            _isUnanswered = false;
            Resend();
            Monitor.PulseAll(_held);
        }
    }

    /// <summary>Forgets what it holds, and takes nothing more.</summary>
    public void Close()
    {
        lock (_held)
        {
            _isClosed = true;
            _held.Clear();
            Monitor.PulseAll(_held);
        }
    }

    private void Add(RecordEntry[] entries, bool waits)
    {
        var (keys, start) = (Array.ConvertAll(entries, entry => entry.Key), Stopwatch.GetTimestamp());
        lock (_held)
        {
            if (_isClosed || _bytes >= RecordWriter.DefaultMostBytes)
            {
                return;
            }

            foreach (var (key, entry) in keys.Zip(entries))
            {
                _bytes += _held.TryAdd(key, new Held(entry) { Sent = start }) ? entry.Bytes : 0;
            }

            _send(entries);
            if (_isUnanswered && Stopwatch.GetElapsedTime(_lastResend) >= ResendAfter)
            {
                Resend();
            }

            for (var nextSend = FirstWait; waits && !_isUnanswered && Array.Exists(keys, _held.ContainsKey);)
            {
                var waited = Stopwatch.GetElapsedTime(start);
                if (waited >= LongestWait)
                {
                    _isUnanswered = true;
                }
                else if (waited >= nextSend)
                {
                    _send(entries);
                    nextSend = 2 * waited;
                }
                else
                {
                    Monitor.Wait(_held, (int)(nextSend - waited).TotalMilliseconds + 1);
                }
            }
        }
    }

    // One message of them; its confirmation brings the next.
    private void Resend()
    {
        var (overdue, bytes) = (new List<RecordEntry>(), 0L);
        _lastResend = Stopwatch.GetTimestamp();
        var due = _held.Values.Where(held => Stopwatch.GetElapsedTime(held.Sent) >= ResendAfter);
        foreach (var held in due.TakeWhile(_ => bytes < MessageBytes))
        {
            (held.Sent, bytes) = (_lastResend, bytes + held.Entry.Bytes);
            overdue.Add(held.Entry);
        }

        if (overdue.Count > 0)
        {
            _send([.. overdue]);
        }
    }

    private sealed record Held(RecordEntry Entry)
    {
        public long Sent { get; set; }
    }
}
