using System.Globalization;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Reads the numbers in the official files of a benchmark suite. A place names the file in messages.</summary>
internal static class DataFile
{
    public const long MostBytes = 16 << 20;

    /// <summary>The first so many, between white space.</summary>
    public static double[] Numbers(string text, string place, long needed)
    {
        var words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length >= needed
            ? [.. words.Take((int)needed).Select(word => Number(word, place))]
            : throw Damaged(place, $"it has {words.Length} of the {needed} numbers needed");
    }

    /// <summary>The places from 0 that a shuffle of the numbers from 1 names.</summary>
    public static int[] Places(double[] shuffle, string place) =>
        shuffle.Order().SequenceEqual(Enumerable.Range(1, shuffle.Length).Select(i => (double)i))
            ? Array.ConvertAll(shuffle, number => (int)number - 1)
            : throw Damaged(place, $"a shuffle must hold each of 1 to {shuffle.Length} once");

    public static InputException Damaged(string place, string reason) => new($"{place} is damaged: {reason}.");

    private static double Number(string word, string place) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Damaged(place, $"'{word[..Math.Min(word.Length, 30)]}' is not a number");
}
