using System.Runtime.CompilerServices;

namespace ClusterEma.Problems.Formulas;

/// <summary>The functions of formulas. Each gives NaN for NaN, so that a failure never turns into a value.</summary>
internal static class Functions
{
    public static Dictionary<string, Func<double, double>> Unary { get; } = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["cbrt"] = Math.Cbrt,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["asinh"] = Math.Asinh,
        ["acosh"] = Math.Acosh,
        ["atanh"] = Math.Atanh,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["trunc"] = Math.Truncate,
        ["round"] = Round,
        ["sign"] = Sign,
    };

    public static Dictionary<string, Func<double, double, double>> Binary { get; } = new()
    {
        ["pow"] = Pow,
        ["mod"] = Mod,
        ["atan2"] = Math.Atan2,
        ["hypot"] = Hypot,
    };

    // Math.Pow gives 1 for NaN^0 and 1^NaN.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Pow(double a, double b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : Math.Pow(a, b);

    public static double Apply(string symbol, double a, double b) => symbol switch
    {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "min" => Math.Min(a, b),
        "max" => Math.Max(a, b),
        _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        "<" => a < b ? 1 : 0,
        "<=" => a <= b ? 1 : 0,
        ">" => a > b ? 1 : 0,
        ">=" => a >= b ? 1 : 0,
        "==" => a == b ? 1 : 0,
        _ => a != b ? 1 : 0,
    };

    private static double Round(double a) => Math.Round(a, MidpointRounding.AwayFromZero);

    private static double Sign(double a) => a > 0 ? 1 : a < 0 ? -1 : a;

    // With the sign of b, so that mod(i - 2, n) + 1 wraps an index around.
    private static double Mod(double a, double b)
    {
        var rest = a % b;
        return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    }

    private static double Hypot(double a, double b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : double.Hypot(a, b);
}
