namespace ClusterEma.Problems.Code;

/// <summary>A process for one point, on systems that cannot tell when a program has finished with a point other than by its end.</summary>
internal sealed class OneShotChild(Command command) : Child(Located(command), command.Folder)
{
    public override void Exchange(ReadOnlyMemory<byte> request, Transcript transcript, TimeSpan timeout, bool? once)
    {
        using var limit = new CancellationTokenSource(timeout);
        var work = Task.WhenAll(
            SendAsync(request, limit.Token),
            CollectAsync(Process.StandardOutput.BaseStream, transcript.AddOutput),
            CollectAsync(Process.StandardError.BaseStream, transcript.AddErrors),
            Process.WaitForExitAsync(limit.Token));
        try
        {
            work.WaitAsync(limit.Token).GetAwaiter().GetResult();
            transcript.ExitCode = Process.ExitCode;
        }
        catch (OperationCanceledException)
        {
            // A read that cannot be cancelled may return later, and must not write to the next point's transcript.
            lock (transcript)
            {
                transcript.TimedOut = !transcript.IsFlooded;
            }
        }

        async Task CollectAsync(Stream stream, Action<ReadOnlySpan<byte>> add)
        {
            var (block, token) = (new byte[1 << 14], limit.Token);
            while (await stream.ReadAsync(block, token).ConfigureAwait(false) is > 0 and var count)
            {
                lock (transcript)
                {
                    token.ThrowIfCancellationRequested();
                    add(block.AsSpan(0, count));
                    if (transcript.IsFlooded)
                    {
                        limit.Cancel();
                    }
                }
            }
        }
    }

    // .NET would look for a relative path in this process's own working directory.
    private static string[] Located(Command command) => Path.GetFileName(command.Arguments[0]) == command.Arguments[0]
        ? command.Arguments
        : [Path.Combine(command.Folder, command.Arguments[0]), .. command.Arguments[1..]];

    private async Task SendAsync(ReadOnlyMemory<byte> request, CancellationToken cancellation)
    {
        try
        {
            await Process.StandardInput.BaseStream.WriteAsync(request, cancellation).ConfigureAwait(false);
            CloseInput();
        }
        catch (IOException)
        {
            // It has ended without reading, and its exit code says more than this does.
        }
    }
}
