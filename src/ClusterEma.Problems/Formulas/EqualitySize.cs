using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>
/// The size of an equality's sides, of which its tolerance is a part. A side that is known when the file loads gives it at once.
/// Otherwise each evaluation measures it.
/// </summary>
internal static class EqualitySize
{
    // Rounding in a sum grows with its largest term, however small the sum is. With the default tolerance this allows 1e-14 of that term.
    private const double PartOfLargestTerm = 1e-8;

    // A side that is exactly 0 at a point, as at a bound, has no size there. This part of the usual size stands in.
    private const double PartOfUsual = 1e-6;
    private const int Samples = 15;

    // Keeps the tolerance a normal number.
    private const double Least = 1e-300;

    /// <summary>The size at the loops' current turn, or null where it must be measured.</summary>
    public static double? Known(Term left, Term right)
    {
        var (known, other) = right.Dependence == Dependence.Point ? (left, right) : (right, left);
        return known.Dependence == Dependence.Point ? null
            : Constraint.SizeOf(known.Value()) is var size && (size >= PartOfLargestTerm || !IsSum(other)) ? Math.Max(size, Least)
            : null;
    }

    /// <summary>What measures the size. It is negated where a side is 0, which <see cref="Complete"/> then mends.</summary>
    public static Term Measuring(Term left, Term right)
    {
        (left, right) = right.Dependence == Dependence.Point && left.Dependence != Dependence.Point ? (right, left) : (left, right);
        var one = new Term.Constant(1);
        Term small = new Term.Call(Measure, left, right, Larger([LargestTerm(left), LargestTerm(right)]));
        small = right.Dependence == Dependence.Point ? small : new Term.Choice(right, small, one);
        return new Term.Choice(new Term.Comparison([Abs(right), one], [">="]), one, small);
    }

    public static double Measure(double left, double right, double largestTerm)
    {
        var size = Math.Clamp(Math.Max(Math.Max(Math.Abs(left), Math.Abs(right)), PartOfLargestTerm * largestTerm), Least, 1);
        return left == 0 || right == 0 ? -size : size;
    }

    public static void Complete(Span<double> sizes, Lazy<double[]> usual)
    {
        for (var i = 0; i < sizes.Length; i++)
        {
            sizes[i] = sizes[i] > 0 ? sizes[i] : sizes[i] < 0 ? Math.Clamp(PartOfUsual * usual.Value[i], -sizes[i], 1) : 1;
        }
    }

    /// <summary>The median of each measured equality's sides at fixed, scattered points; 1 where they need a program's outputs.</summary>
    public static double[] Usual(
        Kernel[] kernels, int memorySize, SearchSpace space, IReadOnlyList<Constraint> constraints, OutputLayout layout)
    {
        int[] measured = [.. Enumerable.Range(0, constraints.Count).Where(i => constraints[i].HasMeasuredSize)];
        var seen = Array.ConvertAll(measured, _ => new List<double>());
        var (random, box, memory, numbers) =
            (new Generator(0), space.Box, new double[memorySize], new double[layout.Width]);
        for (var sample = 0; sample < Samples; sample++)
        {
            var values =
                space.Decode([.. Enumerable.Range(0, box.Dimension).Select(i => box.Lower[i] + (random.Uniform() * box.Width(i)))]);
            Array.Fill(memory, double.NaN);
            try
            {
                Array.ForEach(kernels, kernel => kernel(values, numbers.AsSpan(1), memory, 0));
            }
            catch (InputException)
            {
                // An index was out of range at this point.
                continue;
            }

            foreach (var (i, constraint) in measured.Index())
            {
                var size = Math.Max(Math.Abs(numbers[layout.FirstConstraint + constraint]), Math.Abs(numbers[layout.FirstSize + i]));
                seen[i].AddRange(size > Least ? [size] : []);
            }
        }

        return Array.ConvertAll(seen, sizes => sizes.Count == 0 ? 1 : sizes.Order().ElementAt(sizes.Count / 2));
    }

    private static bool IsSum(Term side) => side is Term.Chain { Operators: ["+" or "-", ..] } or Term.Reduction { Operator: "+" };

    private static Term LargestTerm(Term side) => side switch
    {
        Term.Chain chain when IsSum(chain) => Larger([.. chain.Operands.Select(LargestTerm)]),
        Term.Reduction sum when IsSum(sum) => new Term.Reduction("max", sum.Loops, LargestTerm(sum.Body)),
        _ => Abs(side),
    };

    private static Term.Call Abs(Term term) => new(Functions.Unary["abs"], term);

    private static Term.Chain Larger(Term[] terms) => new(terms, [.. Enumerable.Repeat("max", terms.Length - 1)]);
}
