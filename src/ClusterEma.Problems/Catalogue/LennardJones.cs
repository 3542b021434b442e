using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue;

/// <summary>The energy of a cluster of atoms, 4 Σ (r⁻¹² − r⁻⁶) over all pairs. Each atom has three coordinates in turn.</summary>
internal static class LennardJones
{
    private const int Atoms = 38;

    // Keeps the energy finite where two atoms meet, as they do in a corner of the box.
    private const double LeastSquare = 1e-12;

    public static CatalogueEntry Entry { get; } = new AppliedProblem(
        "lennard-jones-38", "The energy of a cluster of 38 atoms.", "Wales and Doye 1997", 3 * Atoms, -173.9284265906,
        () => new([Variable.Continuous("x", -3, 3).Repeat(3 * Atoms)], [], Energy, TruncatedOctahedron()));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Energy(ReadOnlySpan<double> x, Span<double> constraints)
    {
        const int Row = Atoms + Lanes.Width;
        Span<double> axes = stackalloc double[3 * Row];
        for (var atom = 0; atom < Atoms; atom++)
        {
            (axes[atom], axes[Row + atom], axes[(2 * Row) + atom]) = (x[3 * atom], x[(3 * atom) + 1], x[(3 * atom) + 2]);
        }

        var sum = Vector512<double>.Zero;
        for (var atom = 1; atom < Atoms; atom++)
        {
            for (var others = 0; others < atom; others += Lanes.Width)
            {
                var dx = Lanes.Load(axes, others) - Vector512.Create(axes[atom]);
                var dy = Lanes.Load(axes, Row + others) - Vector512.Create(axes[Row + atom]);
                var dz = Lanes.Load(axes, (2 * Row) + others) - Vector512.Create(axes[(2 * Row) + atom]);
                var square = (dx * dx) + (dy * dy) + (dz * dz) + Vector512.Create(LeastSquare);
                var attraction = Vector512<double>.One / (square * square * square);
                sum += (attraction * (attraction - Vector512<double>.One)) & Lanes.First(atom - others);
            }
        }

        return 4 * Lanes.Sum(sum);
    }

    // The three innermost shells of a face-centred cubic lattice around a hole, each at its relaxed distance.
    private static double[] TruncatedOctahedron()
    {
        int[] places = [-2, -1, 0, 1, 2];
        return
        [
            .. from x in places
               from y in places
               from z in places
               let shell = (x * x) + (y * y) + (z * z)
               where shell is 1 or 3 or 5
               from place in new[] { x, y, z }
               select place * (shell == 1 ? 0.7759309588 : shell == 3 ? 0.7790009228 : Math.Abs(place) == 1 ? 0.7808894432 : 0.7827918707),
        ];
    }
}
