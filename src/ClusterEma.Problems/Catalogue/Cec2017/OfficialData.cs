using System.Collections.Concurrent;
using System.Globalization;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>The organisers' files for one function in one dimension.</summary>
internal sealed class OfficialData(CecDefinition definition, int dimension)
{
    public const string FolderVariable = "EMA_CEC2017_DATA";

    private const string Origin = "the input_data folder of the C code at https://github.com/P-N-Suganthan/CEC2017-BoundContrained";

    private static readonly ConcurrentDictionary<(string Folder, int Number, int Dimension), SourceFiles> Cache = new();

    private int Count => definition.Components.Length;

    private string ShiftFile => $"shift_data_{definition.Number}.txt";

    private string MatrixFile => $"M_{definition.Number}_D{dimension}.txt";

    private string ShuffleFile => $"shuffle_data_{definition.Number}_D{dimension}.txt";

    /// <summary>The files, checked and cut down to the numbers that this function uses. A process reads them once.</summary>
    public SourceFiles Read(string? folder) => string.IsNullOrWhiteSpace(folder)
        ? throw new InputException(
            $"'{definition.Name}' needs the official CEC 2017 data: set {FolderVariable} to a copy of {Origin}. "
            + "Or give --shift SEED for an unofficial instance, which needs no data.")
        : Cache.GetOrAdd((Path.GetFullPath(folder), definition.Number, dimension), key => Extract(key.Folder));

    public Frame[] Frames(SourceFiles files)
    {
        var origins = Origins(files[ShiftFile], ShiftFile);
        var matrices = Rows(files[MatrixFile], MatrixFile, Count * dimension).Chunk(dimension);
        if (definition.IsShuffled)
        {
            // Shuffling a product is the same as shuffling the rows of its matrix.
            var shuffles = Shuffles(files[ShuffleFile], ShuffleFile);
            matrices = matrices.Zip(shuffles, (rows, shuffle) => Array.ConvertAll(shuffle, place => rows[(int)place - 1]));
        }

        return [.. origins.Zip(matrices, (origin, rows) => new Frame(origin, [new Rotation(rows)]))];
    }

    private SourceFiles Extract(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException($"{FolderVariable} names {folder}, which is not a folder. It should be a copy of {Origin}.");
        }

        RequireDimension(folder);
        var texts = new Dictionary<string, string>();
        Add(ShiftFile, Origins);
        Add(MatrixFile, (text, path) => Rows(text, path, Count * dimension));
        if (definition.IsShuffled)
        {
            Add(ShuffleFile, Shuffles);
        }

        return new SourceFiles(texts);

        void Add(string name, Func<string, string, double[][]> parse)
        {
            var path = Path.Combine(folder, name);
            var rows = File.Exists(path)
                ? parse(TextFile.Read(path, DataFile.MostBytes), path)
                : throw new InputException($"{path} is missing. {FolderVariable} should name a copy of {Origin}.");
            texts[name] =
                string.Join('\n', rows.Select(row => string.Join(' ', row.Select(x => x.ToString(CultureInfo.InvariantCulture)))));
        }
    }

    private void RequireDimension(string folder)
    {
        int[] official = [2, 10, 20, 30, 50, 100];
        var present = official.Where(size => File.Exists(Path.Combine(folder, $"M_{definition.Number}_D{size}.txt"))).ToList();
        if (present.Count > 0 && !File.Exists(Path.Combine(folder, MatrixFile)))
        {
            throw new InputException(
                $"{folder} has data for '{definition.Name}' with {string.Join(" or ", present)} variables, "
                + $"not {dimension} ({MatrixFile} is missing). --shift SEED gives an unofficial instance of any size.")
            {
                Option = "dim",
            };
        }
    }

    private double[][] Origins(string text, string place)
    {
        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        double[][] origins = lines.Length >= Count
            ? [.. lines.Take(Count).Select(line => Rows(line, place, 1)[0])]
            : throw DataFile.Damaged(place, $"it has {lines.Length} of the {Count} lines needed");
        return origins.All(origin => origin.All(x => Math.Abs(x) <= CecEntry.Bound))
            ? origins
            : throw DataFile.Damaged(place, "a shift lies outside the bounds");
    }

    private double[][] Shuffles(string text, string place)
    {
        var shuffles = Rows(text, place, Count);
        Array.ForEach(shuffles, shuffle => DataFile.Places(shuffle, place));
        return shuffles;
    }

    private double[][] Rows(string text, string place, int count) =>
        [.. DataFile.Numbers(text, place, (long)count * dimension).Chunk(dimension)];
}
