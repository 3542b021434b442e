using System.Globalization;

namespace ClusterEma.EndToEnd.Tests.Commands;

/// <summary>A problem whose program is a shell script over <c>x[1]</c> to <c>x[3]</c>, and notes each call and each start.</summary>
internal sealed class AwkProgram : IDisposable
{
    public const string Bowl = "($1 - 2)^2 + 3 * ($2 - 2)^2 + ($3 - $1)^4";

    /// <param name="value">An expression of awk.</param>
    /// <param name="top">Lines for the top of the problem file.</param>
    /// <param name="command">Lines for its [command].</param>
    public AwkProgram(string value, string top = "", string command = "")
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux");
        Scratch.Write("model.sh", $$"""
            echo $$ >> starts
            while IFS='[,]' read -r _ a b c _; do
              echo "$a $b $c" >> calls
              echo "$a $b $c" | awk -v OFMT=%.17g -v call="$(wc -l < calls)" '{ print ({{value}}) }'
            done
            """);
        File = Scratch.Write("p.toml", $$"""
            minimize = 'value'
            {{top}}
            variables = { x = { min = 0, max = 5, count = 3 } }
            [command]
            run = ['sh', 'model.sh']
            {{command}}
            """);
        Ema = Launcher.Ema.With("EMA_STORE", Scratch.PathOf("runs.db"));
    }

    public Scratch Scratch { get; } = new();

    public string File { get; }

    /// <summary>With a store that outlasts a process.</summary>
    public Launcher Ema { get; }

    public string[] Calls => Lines("calls");

    public int Starts => Lines("starts").Length;

    public static double[] Numbers(string call) => [.. call.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public Task<Outcome> RunAsync(params string[] options) => Ema.RunAsync(["run", File, "--seed", "1", "--json", .. options]);

    public void Dispose() => Scratch.Dispose();

    private string[] Lines(string name) =>
        Scratch.PathOf(name) is var path && System.IO.File.Exists(path) ? System.IO.File.ReadAllLines(path) : [];
}
