using System.Globalization;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>Rosenbrock's function of 10 variables as a Python program that sleeps, and notes each call as it begins.</summary>
internal sealed class SleepingProgram
{
    private const string Model = """
        import json, os, sys, time, zlib
        usual, rare = map(float, sys.argv[1:])
        calls = os.open("calls", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
        for line in sys.stdin:
            x = json.loads(line)["x"]
            seconds = rare if zlib.crc32(repr(x).encode()) % 10 == 0 else usual
            os.write(calls, b"%f %f %d\n" % (seconds, time.time(), os.getppid()))
            time.sleep(seconds)
            print(sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:])), flush=True)
        """;

    private readonly string _calls;

    /// <summary>One point in ten takes the <paramref name="rare"/> seconds.</summary>
    public SleepingProgram(string folder, double usual, double rare)
    {
        (Problem, _calls) = (Path.Combine(folder, "problem.toml"), Path.Combine(folder, "calls"));
        File.WriteAllText(Path.Combine(folder, "model.py"), Model);
        File.WriteAllText(Problem, FormattableString.Invariant($$"""
            minimize = "value"
            variables = { x = { min = -5, max = 10, count = 10 } }
            command = { run = ["/usr/bin/python3", "-S", "model.py", "{{usual}}", "{{rare}}"] }
            """));
    }

    public string Problem { get; }

    /// <summary>The calls since it was last asked: how long each slept, when it began, and the process id of its node.</summary>
    public List<(double Seconds, DateTime Begun, int Node)> TakeCalls()
    {
        var calls = File.ReadLines(_calls)
            .Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture)))
            .Select(numbers => (numbers[0], DateTime.UnixEpoch.AddSeconds(numbers[1]), (int)numbers[2])).ToList();
        File.WriteAllText(_calls, "");
        return calls;
    }
}
