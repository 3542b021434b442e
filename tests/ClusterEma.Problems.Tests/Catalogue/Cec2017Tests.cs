using System.Globalization;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class Cec2017Tests
{
    [SkippableFact]
    public void The_official_functions_match_the_organisers_values_from_the_numbers_that_travel()
    {
        var rows = File.ReadLines(Repository.Shared("reference/cec2017/values.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        var folder = Repository.Shared("reference/cec2017/data");
        Assert.Equal(29 * 2 * 3, rows.Count);
        Assert.All(rows, row =>
        {
            var x = Array.ConvertAll(row[3].Split(' '), Number);
            var source = new ProblemSource($"cec2017-f{row[0]}", null, x.Length) { Files = Data(row[0], x.Length).Read(folder) };
            var problem = source.Load().Problem;
            Assert.Equal(source.Name, problem.Name);
            Assert.Equal(1, Row(problem, x)[0] / Number(row[2]), 1e-10);
        });
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(30)]
    [InlineData(333)]
    public void An_unofficial_instance_says_so_and_is_lowest_at_its_optimum(int dimension) => Assert.All(CecEntry.All, entry =>
    {
        var (problem, optimum) = (entry.Create(dimension, 5), entry.Optimum(dimension, 5)!);
        Assert.Equal($"{entry.Name} (unofficial)", problem.Name);
        Assert.All(optimum, x => Assert.InRange(x, -100, 100));
        Assert.Equal(entry.BestKnown!.Value, Row(problem, optimum)[0], 1e-9);
        Assert.All(Scattered(problem, 20), value => Assert.InRange(value, entry.BestKnown.Value, 1e30));
        Assert.Equal(Scattered(problem, 3), Scattered(entry.Create(dimension, 5), 3));
        Assert.NotEqual(optimum, entry.Optimum(dimension, 6));
    });

    [Theory]
    [InlineData(45)]
    [InlineData(333)]
    public void A_seeded_frame_mixes_the_variables_and_keeps_lengths(int dimension)
    {
        var (x, z) = (Frame.Buffer(dimension), Frame.Buffer(dimension));
        x.AsSpan(0, dimension).Fill(1);
        SeededFrames.Draw(CecDefinition.All[0], dimension, 1)[0].Rotate(x, z, Frame.Buffer(dimension));
        Assert.Equal(dimension, z.Sum(u => u * u), 1e-9);
        Assert.Contains(z, u => Math.Abs(u) > 1.5);
    }

    [Fact]
    public void The_withdrawn_function_is_explained()
    {
        Assert.Contains("withdrawn", Assert.Throws<InputException>(() => ProblemCatalogue.Find("CEC2017-F2")).Message);
        Assert.Contains("withdrawn", Assert.Throws<InputException>(() => ProblemSource.Resolve("cec2017-f2", null, null)).Message);
    }

    [Fact]
    public void Without_data_the_message_says_where_it_comes_from() =>
        Assert.Matches("EMA_CEC2017_DATA.*P-N-Suganthan.*--shift", Assert.Throws<InputException>(() => Data("5", 10).Read(null)).Message);

    [Theory]
    [InlineData("M_11_D2.txt", "1 0 0", 2, "M_11_D2.txt is damaged: it has 3 of the 4 numbers needed")]
    [InlineData("M_11_D2.txt", "1 0 NaN 1", 2, "'NaN' is not a number")]
    [InlineData("shift_data_11.txt", "1 200", 2, "outside the bounds")]
    [InlineData("shuffle_data_11_D2.txt", "1 1", 2, "each of 1 to 2 once")]
    [InlineData("shuffle_data_11_D2.txt", null, 2, "shuffle_data_11_D2.txt is missing")]
    [InlineData("shift_data_11.txt", "1 2 3", 3, "with 2 variables, not 3")]
    public void Bad_data_is_refused_with_its_cause(string file, string? text, int dimension, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("shift_data_11.txt", "1\t2\r\n");
        scratch.Write("M_11_D2.txt", "1 0\r\n0 1\r\n");
        if (text is not null)
        {
            scratch.Write(file, text);
        }

        Assert.Contains(message, Assert.Throws<InputException>(() => Data("11", dimension).Read(scratch.Folder)).Message);
    }

    private static OfficialData Data(string number, int dimension) =>
        new(CecDefinition.All.Single(definition => definition.Name == $"cec2017-f{number}"), dimension);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
