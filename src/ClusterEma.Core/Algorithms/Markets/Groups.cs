using ClusterEma.Input;

namespace ClusterEma.Algorithms.Markets;

/// <summary>Assigns the ranks below the elite to groups 2 and 3, given the size that the parameters ask for group 2.</summary>
internal delegate Groups Grouping(int population, int elite, int second);

/// <summary>The ranks in each group, in one market state. Group 1 is the first <paramref name="Elite"/> ranks.</summary>
internal sealed record Groups(int Elite, int[] Second, int[] Third)
{
    public static Groups Of(Settings settings, string state, Grouping grouping)
    {
        var (first, second) = (settings[$"{state}-group1"], settings[$"{state}-group2"]);
        if (first + second > 1)
        {
            throw new InputException(
                $"{state}-group1 = {Quantities.Text(first)} and {state}-group2 = {Quantities.Text(second)} add up to more than 1.")
            {
                Option = "set",
            };
        }

        // Eqs. 1 and 2 need two elites, and somebody has to trade.
        var population = settings.Population;
        var elite = Math.Clamp((int)Math.Round(first * population), 2, population - 1);
        return grouping(population, elite, Math.Max(0, (int)Math.Round((first + second) * population) - elite));
    }
}

internal static class Groupings
{
    /// <summary>The middle of the ranking is group 2 and its end is group 3.</summary>
    public static Groups ByRank(int population, int elite, int second) =>
        new(elite, [.. Enumerable.Range(elite, second)], [.. Enumerable.Range(elite + second, population - elite - second)]);

    /// <summary>Salim et al. 2024, section 5.2: one rank to group 2, the next to group 3, and so on until either is full.</summary>
    public static Groups Alternately(int population, int elite, int second)
    {
        var pairs = Math.Min(second, population - elite - second);
        int[] dealt =
            [.. Enumerable.Range(0, pairs).Select(pair => elite + (2 * pair)), .. Enumerable.Range(elite + (2 * pairs), second - pairs)];
        return new(elite, dealt, [.. Enumerable.Range(elite, population - elite).Except(dealt)]);
    }
}
