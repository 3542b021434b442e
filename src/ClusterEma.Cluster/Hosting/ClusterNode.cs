using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Cluster;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Membership;
using ClusterEma.Cluster.Requests;
using ClusterEma.Cluster.Service;
using ClusterEma.Cluster.Trust;
using ClusterEma.Cluster.Wire;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>
/// A node of a cluster, for as long as its process lives: it joins, rejoins when it is downed or cut off, and hands over.
/// </summary>
internal sealed class ClusterNode
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan WithoutCoordinatorAtMost = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(8);

    private readonly NodeSettings _settings;
    private readonly Action<string> _log;
    private readonly ClusterJoiner _joiner;
    private readonly RemoteRunService _runs;
    private volatile NodeSystem? _current;
    private volatile string? _otherCoordinator;
    private volatile bool _isReady;

    public ClusterNode(NodeSettings settings, Action<string> log)
    {
        (_settings, _log) = (settings with { Host = settings.Host.Trim('[', ']').ToLowerInvariant() }, log);
        Credentials = settings.CredentialsFolder is { } folder ? Credentials.Load(folder) : null;
        CheckAddress("host", _settings.Host);
        CheckAddress("bind", _settings.Bind ?? _settings.Host);
        _joiner = new ClusterJoiner(_settings, Credentials, log);
        _runs = new RemoteRunService(() => _current is { IsMember: true } node ? node.Route : null);
    }

    public Credentials? Credentials { get; }

    /// <summary>Whether the coordinator has this node in its registry.</summary>
    public bool IsReady => _isReady;

    public IRunService Runs => _runs;

    public async Task RunAsync(CancellationToken stop)
    {
        var records = new NodeRecords();
        try
        {
            using var store = _settings.MayCoordinate ? await OpenStoreAsync(stop).ConfigureAwait(false) : null;
            var role = store is null ? "a worker" : $"with the store {store.Location}";
            _log($"Node {_settings.Address}, build {Build.Id}, arithmetic {Arithmetic.Id}, {role}.");
            _ = store is null ? null : StoreWatch.RunAsync(store, () => _isReady ? _otherCoordinator : null, _log, stop);
            for (var restarts = 0; ; restarts++)
            {
                await AwaitPortAsync(isFirst: restarts == 0, stop).ConfigureAwait(false);
                var node = new NodeSystem(_settings, Credentials, store, records, _log);
                await using (node.ConfigureAwait(false))
                {
                    await StayInClusterAsync(node, stop).ConfigureAwait(false);
                }

                stop.ThrowIfCancellationRequested();
                _log("This node is out of the cluster, and joins again.");
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            _log("Stopped.");
        }
        finally
        {
            await Task.WhenAny(records.EndAllAsync(), Task.Delay(TimeSpan.FromSeconds(2), CancellationToken.None)).ConfigureAwait(false);
        }
    }

    private void CheckAddress(string option, string host)
    {
        if (!Endpoint.IsHost(host) || (option == "host" && host is "0.0.0.0" or "::"))
        {
            throw new InputException($"'{host}' is no name or address that peers can dial. To listen on every address, add --bind 0.0.0.0.")
            {
                Option = option,
            };
        }

        if (Credentials is null && !Loopback.Is(host))
        {
            throw new InputException($"A node on {host} needs --credentials DIR; `ema credentials DIR` creates them.") { Option = option };
        }
    }

    private async Task<RunStore> OpenStoreAsync(CancellationToken stop)
    {
        for (var said = ""; ; await Task.Delay(TimeSpan.FromSeconds(1), stop).ConfigureAwait(false))
        {
            try
            {
                return await Blocking.Run(() => RunStore.Open(_settings.Store)).WaitAsync(stop).ConfigureAwait(false);
            }
            catch (StoreException error) when (error.Fault == StoreFault.Unavailable)
            {
                if (said != error.Message)
                {
                    _log($"{said = error.Message} Trying again.");
                }
            }
        }
    }

    // Akka reports a port in use with a page of stack traces. After a restart of the actor system it is this node's own, and soon free.
    private async Task AwaitPortAsync(bool isFirst, CancellationToken stop)
    {
        for (var host = _settings.Bind ?? _settings.Host; ; await Task.Delay(CheckEvery, stop).ConfigureAwait(false))
        {
            try
            {
                var addresses = IPAddress.TryParse(host, out var literal)
                    ? [literal]
                    : await Dns.GetHostAddressesAsync(host, stop).ConfigureAwait(false);
                using var listener = new TcpListener(addresses.OrderBy(address => address.AddressFamily).First(), _settings.Port);
                listener.Start();
                return;
            }
            catch (SocketException error) when (isFirst)
            {
                var option = error.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied ? "port" : "host";
                throw new InputException($"Cannot listen on {host}:{_settings.Port}: {error.Message}.", error) { Option = option };
            }
            catch (SocketException)
            {
                continue;
            }
        }
    }

    private async Task StayInClusterAsync(NodeSystem node, CancellationToken stop)
    {
        try
        {
            _current = node;
            await _joiner.JoinAsync(node, stop).ConfigureAwait(false);
            var sinceCoordinator = Stopwatch.StartNew();
            for (Task? check = null; node.IsMember && !node.IsDead && sinceCoordinator.Elapsed < WithoutCoordinatorAtMost;)
            {
                await RefuseMismatchAsync(node).ConfigureAwait(false);
                check = check is { IsCompleted: false } ? check : CheckInAsync(node, sinceCoordinator, stop);
                await Task.Delay(CheckEvery, stop).ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            _isReady = false;
            await HandOverAsync(node).ConfigureAwait(false);
        }
        finally
        {
            (_current, _isReady) = (null, false);
        }
    }

    private async Task CheckInAsync(NodeSystem node, Stopwatch sinceCoordinator, CancellationToken stop)
    {
        try
        {
            var nodes = (await Runs.StatusAsync(stop).ConfigureAwait(false)).Nodes;
            sinceCoordinator.Restart();
            _otherCoordinator = nodes.FirstOrDefault(other => other.IsCoordinator && other.Address != _settings.Address)?.Address;
            _joiner.Remember(nodes.Where(other => other.MayCoordinate).Select(other => other.Address));
            _isReady = _current == node && !stop.IsCancellationRequested
                && nodes.Any(other => other.Address == _settings.Address && other.State == "up");
            await Task.Delay(TimeSpan.FromSeconds(_isReady ? 2 : 0), stop).ConfigureAwait(false);
        }
        catch (StoreException)
        {
            _isReady &= _current != node;
        }
    }

    private static async Task RefuseMismatchAsync(NodeSystem node)
    {
        var oldest = node.Cluster.State.Members.Where(member => member.Status == MemberStatus.Up)
            .Aggregate((Member?)null, (older, member) => older?.IsOlderThan(member) == true ? older : member);
        if (oldest?.Mismatch() is { } mismatch)
        {
            await Task.WhenAny(node.Cluster.LeaveAsync(), Task.Delay(LeaveTimeout)).ConfigureAwait(false);
            throw new InputException($"The cluster {mismatch.Difference}. Their results could differ, so {mismatch.Remedy}.");
        }
    }

    // The islands here move at their next epoch boundary, with a checkpoint, so nothing is lost or done twice.
    private async Task HandOverAsync(NodeSystem node)
    {
        if (!node.IsMember || node.IsDead)
        {
            return;
        }

        _log("Handing over.");
        using var timeout = new CancellationTokenSource(DrainTimeout);
        try
        {
            do
            {
                await _runs.DrainAsync(_settings.Address, timeout.Token).ConfigureAwait(false);
                await Task.Delay(CheckEvery, timeout.Token).ConfigureAwait(false);
            }
            while (await node.CountRunsAsync(timeout.Token).ConfigureAwait(false) > 0);
        }
        catch (Exception error) when (error is OperationCanceledException or StoreException)
        {
            _log("Leaving without waiting further; runs go on from their last checkpoints.");
        }

        await Task.WhenAny(node.Cluster.LeaveAsync(), Task.Delay(LeaveTimeout)).ConfigureAwait(false);
    }
}
