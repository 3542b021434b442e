using BenchmarkDotNet.Attributes;
using ClusterEma.Benchmarks.Scalar;
using ClusterEma.Problems.Catalogue;

namespace ClusterEma.Benchmarks;

/// <summary>Sets a shifted function of the catalogue beside its plain loop, with few variables and with many.</summary>
public abstract class ShiftedFunctionBenchmarks
{
    [Params(30, 1000)]
    public int Dimension { get; set; }

    private protected (Problem Problem, Func<double[], double> Scalar) Create(string function)
    {
        var entry = ProblemCatalogue.Find(function);
        return (entry.Create(Dimension, shift: 1), ScalarFunctions.Of(function, entry.Optimum(Dimension, shift: 1)!));
    }
}
