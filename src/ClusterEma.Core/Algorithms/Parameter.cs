using ClusterEma.Input;

namespace ClusterEma.Algorithms;

/// <summary>A number that `--set` may change.</summary>
internal sealed record Parameter(string Name, double Default, double Min, double Max, string Description, bool IsWhole = false)
{
    public static Parameter Population(int size, int min = 4) =>
        new("population", size, min, 100_000, "Members on each island.", IsWhole: true);

    public static Parameter DerivedPopulation { get; } =
        new("population", 0, 0, 100_000,
            "Members at the start, at least 4; 0 derives it from the variables and the budget.", IsWhole: true);

    public void Check(string key, double value)
    {
        if (!(value >= Min && value <= Max) || (IsWhole && value != Math.Floor(value)))
        {
            var kind = IsWhole ? "a whole number" : "a number";
            throw new InputException(
                $"{key} must be {kind} from {Quantities.Text(Min)} to {Quantities.Text(Max)}, not {Quantities.Text(value)}.")
            {
                Option = "set",
            };
        }
    }
}
