using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks.Peers;

/// <summary>SciPy's differential evolution in a Python process. It needs Debian's python3-scipy.</summary>
internal sealed class Scipy : IDisposable
{
    private readonly Process _python = Process.Start(
        new ProcessStartInfo("/usr/bin/python3", [Path.Combine(AppContext.BaseDirectory, "Peers", "scipy_driver.py")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        })!;

    /// <summary>Runs it on one of this project's problems, whose box must be a cube.</summary>
    public void Solve(int membersPerVariable, Tally tally, int seed) =>
        Run("remote", tally.Box, membersPerVariable, tally.Budget, seed, tally);

    /// <summary>Runs it on the sphere or Rastrigin's function in NumPy.</summary>
    public (long Evaluations, double Seconds) SolveNative(string function, Box box, int membersPerVariable, long budget, int seed) =>
        Run(function, box, membersPerVariable, budget, seed, null);

    public void Dispose()
    {
        _python.StandardInput.Close();
        _python.WaitForExit();
        _python.Dispose();
    }

    private (long, double) Run(string function, Box box, int members, long budget, int seed, Tally? tally)
    {
        var (input, output) = (_python.StandardInput.BaseStream, new BinaryReader(_python.StandardOutput.BaseStream));
        var request = FormattableString.Invariant($"{function} {box.Dimension} {box.Lower[0]} {box.Upper[0]} {members} {budget} {seed}\n");
        input.Write(Encoding.ASCII.GetBytes(request));
        input.Flush();
        while (output.ReadInt64() is > 0 and var count)
        {
            var rows = new double[count * box.Dimension];
            output.BaseStream.ReadExactly(MemoryMarshal.AsBytes(rows.AsSpan()));
            double[] costs = [.. rows.Chunk(box.Dimension).Select(row => tally!.Evaluate(row))];
            input.Write(MemoryMarshal.AsBytes(costs.AsSpan()));
            input.Flush();
        }

        return (output.ReadInt64(), output.ReadDouble());
    }
}
