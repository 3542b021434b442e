using System.Globalization;

namespace ClusterEma.Model;

/// <summary>
/// The length of each of a variable's indices: none for a single value, one for a vector, and more for a matrix, whose last index runs
/// fastest.
/// </summary>
internal static class Shape
{
    public const int MostIndices = 4;

    /// <summary>Such as x, x[3], x[2,1] or with names x[North], for an element counted from 0.</summary>
    public static string ElementName(
        string name, IReadOnlyList<int> shape, int element, IReadOnlyList<IReadOnlyList<string>?>? names = null)
    {
        var indices = new string[shape.Count];
        for (var index = shape.Count - 1; index >= 0; element /= shape[index--])
        {
            indices[index] = names?.ElementAtOrDefault(index)?[element % shape[index]] ?? $"{(element % shape[index]) + 1}";
        }

        return shape.Count == 0 ? name : $"{name}[{string.Join(',', indices)}]";
    }

    /// <summary>How many nested arrays begin at an element, which is also how many end before it.</summary>
    public static int ArraysAt(IReadOnlyList<int> shape, int element)
    {
        var arrays = 0;
        for (; arrays < shape.Count && element % shape[^(arrays + 1)] == 0; arrays++)
        {
            element /= shape[^(arrays + 1)];
        }

        return arrays;
    }

    public static string Text(IEnumerable<int> shape) =>
        string.Join(" x ", shape.Select(length => length.ToString(CultureInfo.InvariantCulture)));

    public static double[,] Matrix(string name, IReadOnlyList<int> shape, ReadOnlySpan<double> numbers)
    {
        var matrix = shape is [var rows, var columns]
            ? new double[rows, columns]
            : throw new InputException($"Variable '{name}' is not a matrix of rows and columns; read it with Vector(\"{name}\").");
        for (var i = 0; i < numbers.Length; i++)
        {
            matrix[i / columns, i % columns] = numbers[i];
        }

        return matrix;
    }
}
