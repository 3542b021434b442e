using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.PointFiles;

/// <summary>Where a user's point comes from: a file, <c>-</c> for standard input, or the JSON itself.</summary>
internal static class PointSource
{
    /// <summary>Room for a result with the most variables that a problem may have.</summary>
    public const int MostBytes = 512 << 20;

    public static double[] Read(string source, Problem problem, Func<Stream> openStandardInput)
    {
        var (place, text) = source switch
        {
            "-" => ("standard input: ", ReadToEnd(openStandardInput())),
            _ when source.TrimStart() is [] or ['{' or '[', ..] && !File.Exists(source) => ("", source),
            _ => ($"{source}: ", TextFile.Read(source, MostBytes)),
        };
        try
        {
            return PointJson.Parse(text, problem);
        }
        catch (InputException error)
        {
            throw new InputException(place + error.Message, error) { Option = "at" };
        }
    }

    private static string ReadToEnd(Stream stream)
    {
        using var reader = new StreamReader(stream);
        var text = new System.Text.StringBuilder();
        var block = new char[1 << 16];
        while (reader.Read(block) is > 0 and var count)
        {
            if (text.Append(block, 0, count).Length > MostBytes)
            {
                throw new InputException($"Standard input is longer than {MostBytes >> 20} MB.") { Option = "at" };
            }
        }

        return text.ToString();
    }
}
