using System.Diagnostics;

namespace ClusterEma.EndToEnd.Tests.Launching;

/// <summary>A slow program that notes each call as it begins, fails for some points, and can be held up in mid-call.</summary>
internal sealed class CountedProgram : IDisposable
{
    private const string Script = """
        while IFS=':,}' read -r _ x _ y _; do
          echo "$x $y" >> calls
          if [ -e hold ]; then
            echo "$PPID $x $y" >> held
            while [ -e hold ]; do
              [ -e terminate ] && rm terminate && kill -TERM $$
              sleep 0.05
            done
          fi
          [ -e broken ] && sleep 0.02 && exit 3
          sleep 0.02
          echo "$x $y" | awk '{
            if ($1 > 4) print "null"
            else printf "{\"cost\": %.17g, \"both\": [%s, %s]}\n", ($1 - 1) ^ 2 + ($2 + 2) ^ 2 + sin(9 * $1), $1, $2 }'
        done
        """;

    private readonly Scratch _scratch = new();

    public CountedProgram(string range = "min = -5, max = 5", string objectives = "\"cost\"")
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        _scratch.Write("model.sh", Script);
        Problem = _scratch.Write("p.toml", $$"""
            minimize = {{objectives}}
            subject_to = ["both[1] + both[2] <= 3"]
            [variables]
            x = { {{range}} }
            y = { {{range}} }
            [command]
            run = ["sh", "model.sh"]
            outputs = ["cost", "both"]
            """);
    }

    public string Problem { get; }

    /// <summary>The point of each call so far.</summary>
    public string[] Calls => LinesOf("calls");

    public string PathOf(string name) => _scratch.PathOf(name);

    /// <summary>The calls so far in a fixed order. The count begins anew.</summary>
    public string[] TakeCalls()
    {
        string[] calls = [.. Calls.Order(StringComparer.Ordinal)];
        File.Delete(PathOf("calls"));
        return calls;
    }

    /// <summary>Holds up calls until each of the processes has that many in mid-call, and returns their points by process.</summary>
    public async Task<ILookup<int, string>> HoldAsync(int each, params RunningProcess[] processes)
    {
        for (var tries = 0; tries < 20; tries++)
        {
            File.Delete(PathOf("held"));
            _scratch.Write("hold", "");
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 3; await Task.Delay(20))
            {
                var held = LinesOf("held").Select(line => line.Split(' ', 2)).ToLookup(line => int.Parse(line[0], null), line => line[1]);
                if (processes.All(process => held[process.Id].Count() == each))
                {
                    return held;
                }
            }

            // The last points of a batch leave some threads idle.
            var before = Calls.Length;
            Release();
            await Wait.UntilAsync(() => Calls.Length > before + each + processes.Length);
        }

        throw new TimeoutException("The processes were never all in mid-call.");
    }

    public void Release() => File.Delete(PathOf("hold"));

    public void Dispose() => _scratch.Dispose();

    private string[] LinesOf(string name) => File.Exists(PathOf(name)) ? File.ReadAllLines(PathOf(name)) : [];
}
