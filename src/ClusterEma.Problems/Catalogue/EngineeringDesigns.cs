using ClusterEma.Model;
using static System.Math;
using static ClusterEma.Variable;

namespace ClusterEma.Problems.Catalogue;

/// <summary>The designs of the SETO paper's section 5, in their standard forms: its printed formulas have errors.</summary>
internal static class EngineeringDesigns
{
    private const string Source = "Emami 2021";

    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        new AppliedProblem("three-bar-truss", "The volume of a truss under limits on stress.", Source, 2, 263.895843376, () => new(
            [Continuous("outer_area", 0, 1), Continuous("middle_area", 0, 1)],
            Limits("stress in bar 1", "stress in bar 2", "stress in bar 3"),
            Truss,
            [(3 + Sqrt(3)) / 6, 1 / Sqrt(6)])),
        new AppliedProblem("bearing", "The dynamic load capacity of a ball bearing.", Source, 10, 81859.741597, () => new(
            [
                Continuous("pitch_diameter", 125, 150), Continuous("ball_diameter", 10.5, 31.5), Integer("balls", 4, 50),
                Continuous("inner_curvature", 0.515, 0.6), Continuous("outer_curvature", 0.515, 0.6), Continuous("kd_min", 0.4, 0.5),
                Continuous("kd_max", 0.6, 0.7), Continuous("epsilon", 0.3, 0.4), Continuous("e", 0.02, 0.1), Continuous("xi", 0.6, 0.85),
            ],
            Limits(
                "assembly angle", "least ball diameter", "largest ball diameter", "ball diameter for the width", "least pitch diameter",
                "largest pitch diameter", "outer ring thickness", "least inner curvature", "least outer curvature"),
            Bearing,
            [125.7190556147, 21.4255902408, 11, 0.515, 0.515, 0.4, 0.7, 0.3, 0.1, 0.6]))
        {
            Sense = Sense.Maximize,
        },
        new AppliedProblem("speed-reducer", "The weight of a gearbox.", Source, 7, 2994.471066, () => new(
            [
                Continuous("face_width", 2.6, 3.6), Continuous("module", 0.7, 0.8), Integer("teeth", 17, 28),
                Continuous("shaft1_length", 7.3, 8.3), Continuous("shaft2_length", 7.3, 8.3),
                Continuous("shaft1_diameter", 2.9, 3.9), Continuous("shaft2_diameter", 5, 5.5),
            ],
            Limits(
                "bending stress", "surface stress", "deflection of shaft 1", "deflection of shaft 2", "stress in shaft 1",
                "stress in shaft 2", "pinion size", "least face width", "largest face width", "length of shaft 1", "length of shaft 2"),
            SpeedReducer,
            [3.5, 0.7, 17, 7.3, 7.7153199115, 3.3502146661, 5.2866544650])),
        new AppliedProblem("pressure-vessel", "The cost of a cylindrical tank with round heads.", Source, 4, 5885.332774, () =>
            Vessel(name => Continuous(name, 0, 99), [0.7781686414, 0.3846491626, 40.3196187241, 200])),
        new AppliedProblem("pressure-vessel-discrete", "The same tank from plates in steps of 1/16 inch.", "Sandgren 1990", 4, 6059.714335,
            () => Vessel(name => Stepped(name, 0.0625, 99 * 0.0625, 0.0625), [0.8125, 0.4375, 42.0984455959, 176.6365958424])),
    ];

    private static Constraint[] Limits(params string[] names) => [.. names.Select(name => new Constraint(name))];

    private static Formulation Vessel(Func<string, Variable> thickness, double[] optimum) => new(
        [thickness("shell"), thickness("head"), Continuous("radius", 10, 200), Continuous("length", 10, 200)],
        Limits("shell thickness", "head thickness", "volume", "largest length"),
        PressureVessel,
        optimum);

    private static double Truss(ReadOnlySpan<double> x, Span<double> g)
    {
        // A bar without area is overloaded, which is infeasible and not a failed evaluation.
        const double LeastDivisor = 1e-100;
        var (outer, middle) = (x[0], x[1]);
        var q = Max((Sqrt(2) * outer * outer) + (2 * outer * middle), LeastDivisor);
        g[0] = (2 * ((Sqrt(2) * outer) + middle) / q) - 2;
        g[1] = (2 * middle / q) - 2;
        g[2] = (2 / Max(outer + (Sqrt(2) * middle), LeastDivisor)) - 2;
        return 100 * ((2 * Sqrt(2) * outer) + middle);
    }

    private static double Bearing(ReadOnlySpan<double> x, Span<double> g)
    {
        const double Outside = 160, Bore = 90, Width = 30;
        var (pitch, ball, balls, fi, fo) = (x[0], x[1], x[2], x[3], x[4]);
        var (kdMin, kdMax, epsilon, e, xi) = (x[5], x[6], x[7], x[8], x[9]);
        var gamma = ball / pitch;
        var t = Outside - Bore - (2 * ball);
        var (a, b, c) = (((Outside - Bore) / 2) - (3 * t / 4), (Outside / 2) - (t / 4) - ball, (Bore / 2) + (t / 4));
        var angle = Tau - (2 * Acos(Clamp(((a * a) + (b * b) - (c * c)) / (2 * a * b), -1, 1)));
        g[0] = balls - 1 - (angle / (2 * Asin(gamma)));
        g[1] = (kdMin * (Outside - Bore)) - (2 * ball);
        g[2] = (2 * ball) - (kdMax * (Outside - Bore));
        g[3] = (xi * Width) - ball;
        g[4] = (0.5 * (Outside + Bore)) - pitch;
        g[5] = pitch - ((0.5 + e) * (Outside + Bore));
        g[6] = (epsilon * ball) - (0.5 * (Outside - pitch - ball));
        g[7] = 0.515 - fi;
        g[8] = 0.515 - fo;

        var k = 1.04 * Pow((1 - gamma) / (1 + gamma), 1.72) * Pow(fi * ((2 * fo) - 1) / (fo * ((2 * fi) - 1)), 0.41);
        var fc = 37.91 * Pow(1 + Pow(k, 10.0 / 3), -0.3) * Pow(gamma, 0.3) * Pow(1 - gamma, 1.39) / Cbrt(1 + gamma)
            * Pow(2 * fi / ((2 * fi) - 1), 0.41);
        return fc * Pow(balls, 2.0 / 3) * (ball <= 25.4 ? Pow(ball, 1.8) : 3.647 * Pow(ball, 1.4));
    }

    private static double SpeedReducer(ReadOnlySpan<double> x, Span<double> g)
    {
        var (width, module, teeth, l1, l2, d1, d2) = (x[0], x[1], x[2], x[3], x[4], x[5], x[6]);
        var (pinion, face) = (module * teeth, width * module * module);
        var (moment1, moment2) = (745 * l1 / pinion, 745 * l2 / pinion);
        g[0] = (27 / (face * teeth)) - 1;
        g[1] = (397.5 / (face * teeth * teeth)) - 1;
        g[2] = (1.93 * Cube(l1) / (pinion * Cube(d1) * d1)) - 1;
        g[3] = (1.93 * Cube(l2) / (pinion * Cube(d2) * d2)) - 1;
        g[4] = (Sqrt((moment1 * moment1) + 16.9e6) / (110 * Cube(d1))) - 1;
        g[5] = (Sqrt((moment2 * moment2) + 157.5e6) / (85 * Cube(d2))) - 1;
        g[6] = (pinion / 40) - 1;
        g[7] = (5 * module / width) - 1;
        g[8] = (width / (12 * module)) - 1;
        g[9] = (((1.5 * d1) + 1.9) / l1) - 1;
        g[10] = (((1.1 * d2) + 1.9) / l2) - 1;
        return (0.7854 * face * ((3.3333 * teeth * teeth) + (14.9334 * teeth) - 43.0934)) - (1.508 * width * ((d1 * d1) + (d2 * d2)))
            + (7.4777 * (Cube(d1) + Cube(d2))) + (0.7854 * ((l1 * d1 * d1) + (l2 * d2 * d2)));
    }

    private static double PressureVessel(ReadOnlySpan<double> x, Span<double> g)
    {
        var (shell, head, radius, length) = (x[0], x[1], x[2], x[3]);
        g[0] = (0.0193 * radius) - shell;
        g[1] = (0.00954 * radius) - head;
        g[2] = 1 - (PI * radius * radius * (length + (4.0 / 3 * radius)) / 1_296_000);
        g[3] = (length / 240) - 1;
        return (0.6224 * shell * radius * length) + (1.7781 * head * radius * radius)
            + (shell * shell * ((3.1661 * length) + (19.84 * radius)));
    }

    private static double Cube(double x) => x * x * x;
}
