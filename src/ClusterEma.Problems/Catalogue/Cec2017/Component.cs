using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>A component's definition together with its frame. Threads share it, so it keeps no scratch space.</summary>
internal sealed class Component
{
    private readonly Piece[] _pieces;
    private readonly double _lambda;
    private readonly Shape? _sole;

    public Component(ComponentDefinition definition, Frame frame)
    {
        (Frame, Sigma, _lambda) = (frame, definition.Sigma, definition.Lambda);
        _sole = definition.IsHybrid ? null : definition.Blocks[0].Shape;
        var (laid, start, reached) = (new List<Piece>(), 0, 0L);
        foreach (var (shape, tenths) in definition.Blocks)
        {
            reached += tenths;
            var count = (int)(reached * frame.Dimension / 10) - start;
            if (count > 0)
            {
                // The organisers' code gives Schaffer's F7 the first coordinates, wherever its own block lies.
                double[] factors = [.. Enumerable.Range(0, count).Select(i => Factor(shape, i, count, frame)), .. new double[Lanes.Width]];
                laid.Add(new Piece(shape, shape == Shape.Schaffer7 ? 0 : start, count, factors));
            }

            start += count;
        }

        _pieces = [.. laid];
    }

    public Frame Frame { get; }

    public double Sigma { get; }

    /// <summary>The value at <paramref name="offset"/> from the origin. It may overwrite all three buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(double[] offset, double[] z, double[] scratch)
    {
        var n = Frame.Dimension;
        if (_sole == Shape.Schaffer7)
        {
            // The organisers' code rotates the point, and then reads the one that it has not rotated.
            return PeriodicFunctions.Schaffer7(new Coordinates(offset, 0, n));
        }

        if (_sole == Shape.Lunacek)
        {
            var funnels = Funnels(new Coordinates(offset, 0, n), _pieces[0].Factors, offset);
            Frame.Rotate(offset, z, scratch);
            return funnels + PeriodicFunctions.Cosines(new Coordinates(z, 0, n));
        }

        Frame.Rotate(offset, z, scratch);
        var sum = 0.0;
        foreach (var piece in _pieces)
        {
            sum += Value(piece.Shape, new Coordinates(z, piece.Start, piece.Count), piece.Factors, scratch);
        }

        return _lambda * sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Value(Shape shape, in Coordinates z, double[] factors, double[] scratch) => shape switch
    {
        Shape.Cigar or Shape.Discus or Shape.Elliptic => SmoothFunctions.Weighted(z, factors),
        Shape.Zakharov => SmoothFunctions.Zakharov(z, factors),
        Shape.Rosenbrock => SmoothFunctions.Rosenbrock(z),
        Shape.HappyCat => SmoothFunctions.HappyCat(z),
        Shape.HGBat => SmoothFunctions.HGBat(z),
        Shape.Rastrigin => PeriodicFunctions.Rastrigin(z),
        Shape.Levy => PeriodicFunctions.Levy(z),
        Shape.Schwefel => PeriodicFunctions.Schwefel(z),
        Shape.Ackley => PeriodicFunctions.Ackley(z),
        Shape.Griewank => PeriodicFunctions.Griewank(z, factors),
        Shape.Weierstrass => PeriodicFunctions.Weierstrass(z),
        Shape.Katsuura => PeriodicFunctions.Katsuura(z, factors),
        Shape.GrieRosen => PeriodicFunctions.GrieRosen(z),
        Shape.Schaffer6 => PeriodicFunctions.Schaffer6(z),
        Shape.Schaffer7 => PeriodicFunctions.Schaffer7(z),
        _ => Funnels(z, factors, scratch) + PeriodicFunctions.Cosines(new Coordinates(scratch, 0, z.Count)),
    };

    /// <summary>The lower of Lunacek's two funnels. It leaves the scaled and mirrored point in <paramref name="mirrored"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Funnels(in Coordinates z, double[] factors, double[] mirrored)
    {
        // The formula's depth is negative for one variable, which only a small unofficial hybrid has.
        var depth = 1 - (1 / ((2 * Math.Sqrt(Math.Max(z.Count, 2) + 20)) - 8.2));
        var apart = Vector512.Create(2.5 + Math.Sqrt(5.25 / depth));
        Vector512<double> near = default, far = default;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var t = z.Load(i) * Lanes.Load(factors, i);
            Lanes.Store(t, mirrored, i);
            near += t * t;
            far += ((t + apart) * (t + apart)) & z.Live(i);
        }

        return Math.Min(Lanes.Sum(near), z.Count + (depth * Lanes.Sum(far)));
    }

    /// <summary>What a basic function needs for each of its coordinates.</summary>
    private static double Factor(Shape shape, int index, int count, Frame frame) => shape switch
    {
        Shape.Cigar => index == 0 ? 1 : 1e6,
        Shape.Discus => index == 0 ? 1e6 : 1,
        Shape.Elliptic => Elementary.Exp(Elementary.Log(Vector512.Create(1e6)) * index / Math.Max(count - 1, 1)).ToScalar(),
        Shape.Griewank => 6 / Math.Sqrt(index + 1),
        Shape.Lunacek => frame.Origin[index] < 0 ? -0.2 : 0.2,
        _ => index + 1,
    };

    private readonly record struct Piece(Shape Shape, int Start, int Count, double[] Factors);
}
