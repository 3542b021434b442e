using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using ClusterEma.Model;

namespace ClusterEma.Benchmarks.Peers;

/// <summary>pagmo in this process, through a driver that is compiled when first needed. It needs g++ and Debian's libpagmo-dev.</summary>
internal static unsafe class Pagmo
{
    private static readonly Lazy<nint> Entry = new(() => NativeLibrary.GetExport(Compile("pagmo_driver.cpp"), "solve"));

    [ThreadStatic]
    private static Tally? _current;

    /// <summary>Runs a solver on one of this project's problems.</summary>
    public static void Solve(string solver, int population, Tally tally, int seed)
    {
        _current = tally;
        Call(solver, tally.Box, population, tally.Budget, seed, &Evaluate, isRastrigin: false);
    }

    /// <summary>Runs a solver on the sphere or Rastrigin's function in C++, and returns the evaluations that it made.</summary>
    public static long SolveNative(string solver, int population, string function, Box box, long budget, int seed) =>
        Call(solver, box, population, budget, seed, null, function == "rastrigin");

    [UnmanagedCallersOnly]
    private static int Evaluate(double* x, double* cost)
    {
        var tally = _current!;
        *cost = tally.Evaluate(new ReadOnlySpan<double>(x, tally.Box.Dimension));
        return tally.IsOver ? 0 : 1;
    }

    private static long Call(
        string solver, Box box, int population, long budget, int seed,
        delegate* unmanaged<double*, double*, int> callback, bool isRastrigin)
    {
        var solve = (delegate* unmanaged<byte*, int, double*, double*, int, long, int, void*, int, long>)Entry.Value;
        fixed (byte* name = Encoding.ASCII.GetBytes(solver + '\0'))
        {
            fixed (double* lower = box.Lower, upper = box.Upper)
            {
                var made = solve(name, box.Dimension, lower, upper, population, budget, seed, callback, isRastrigin ? 1 : 0);
                return made >= 0 ? made : throw new InvalidOperationException($"pagmo's {solver} failed.");
            }
        }
    }

    /// <summary>Loads a driver, and compiles it first where it has changed.</summary>
    public static nint Compile(string driver)
    {
        var source = Path.Combine(AppContext.BaseDirectory, "Peers", driver);
        var library = Path.ChangeExtension(source, ".so");
        if (File.GetLastWriteTimeUtc(library) < File.GetLastWriteTimeUtc(source))
        {
            // Not -march=native: Eigen would align its members otherwise than in the packaged library.
            using var compiler = Process.Start(
                "g++", ["-std=c++17", "-O3", "-shared", "-fPIC", "-I/usr/include/eigen3", source, "-o", library, "-lpagmo"]);
            compiler.WaitForExit();
            if (compiler.ExitCode != 0)
            {
                throw new InvalidOperationException("The pagmo driver did not compile. Install g++ and libpagmo-dev.");
            }
        }

        return NativeLibrary.Load(library);
    }
}
