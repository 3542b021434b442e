using System.Globalization;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Tables;

/// <summary>Which rows are data. In these texts a slash between spaces ends a row.</summary>
public sealed class LayoutTests
{
    [Theory]
    [InlineData("Unit,Cost / A,10 / B,25 / ,35")]
    [InlineData("Unit,Cost / A,10 / B,25 / Total cost,35")]
    [InlineData("Unit,Cost / A,10 / B,25 /  / Total,35")]
    [InlineData("Unit,Cost / Total,35 / North,10 / South,25")]
    [InlineData("Unit;Cost / Nord;10 / Süd;25 / Gesamtkosten;35 / Mittelwert;17,5")]
    [InlineData("Unit,Cost / 北,10 / 南,25 / 合計,35")]
    [InlineData("No,Unit,Cost,Share / 1,North,10,0.2 / 2,South,25,0.4 / ,Итого,35,0.34")]
    [InlineData("Unit,Cost / North,10 / Subtotal,10 / South,25 / Subtotal,25 / Grand total,35")]
    [InlineData("Unit,Cost,Pmax / ,$/MWh,MW / A,10,1 / B,25,2")]
    [InlineData("Cost,Pmax / [EUR],(MW) / 10,1 / 25,2")]
    [InlineData("Time,Cost / s,€/kWh / 1,10 / 2,25")]
    [InlineData("Unit,Cost / A,10 / B,25 / , / Source: plant log,")]
    [InlineData("Unit,Cost / North,10 / South,25 / * without fuel, taxes, or fees")]
    [InlineData("Cost / 10 / 25 /  / Quelle Betriebsbuch")]
    [InlineData("Unit,Cost,2024,2025 / A,10,1,2 / B,25,3,4")]
    [InlineData("Sample,17 / Date,2024-01-02 /  / Time,Cost / 1,10 / 2,25")]
    [InlineData("Report,May / Sample,17 /  / Time,Cost / 1,10 / 2,25")]
    [InlineData("Sample,17 / Unit,Cost / A,10 / B,25")]
    [InlineData("Unit,Cost / A,$10.00  / B,$ 25.00 ")]
    [InlineData("Unit;Cost / A;10,00 € / B;25,00\u00A0€")]
    [InlineData("Unit,Cost / A,1000% / B,2500 %")]
    [InlineData("Unit,Cost / Unit 9,10 /  / Unit 10,25")]
    [InlineData("Time;Cost;Load / ч;руб;МВт / 1;10;1 / 2;25;2")]
    [InlineData("Name,Cost,Pmax / Einheit,Euro,Stück / Oak,10,1 / Elm,25,2")]
    [InlineData("Name,Cost,Pmax / Text,variable cost,power / ,$,MW / Oak,10,1 / Elm,25,2")]
    [InlineData("Name,Cost,Pmax / Unit,1000 €,MW / Oak,10,1 / Elm,25,2")]
    [InlineData("Name,Cost / ,$000 / Oak,10 / Elm,25")]
    [InlineData("Name,Cost,Pmax / 1,2,3 / Oak,10,1 / Elm,25,2")]
    [InlineData("Name,Cost,Pmax / (1),(2),(3) / Oak,10,1 / Elm,25,2")]
    [InlineData("Unit,Cost / Oak,10 / Elm,25 / 注：数据来自工厂")]
    [InlineData("Unit,Cost / Oak,10 / Elm,25 / Prices exclude VAT")]
    [InlineData("Unit,Cost / Oak,10 / Elm,25 / Source:,plant log")]
    [InlineData("Unit,Cost / Oak,10 / Elm,25 /  / Source: plant log, 2024")]
    [InlineData("Created,2024-01-02 / Rate,0.05 / Unit,Cost / Oak,10 / Elm,25")]
    [InlineData("Operator:,Smith / Unit,Cost / Oak,10 / Elm,25")]
    [InlineData("Unit,Cost / A,1000％ / B,2500％")]
    [InlineData("Unit,Cost / A,10 TL / B,25 TL")]
    [InlineData("Name,Cost / (text),(in 1000) / Oak,10 / Elm,25")]
    public void What_stands_around_the_data_is_left_out(string rows) => Assert.Equal([10, 25], Costs(rows));

    [Theory]
    [InlineData("Unit,Cost / A,10 / B,20 / C,30", 60)]
    [InlineData("Unit,Cost / G1,10 / G2,20 / G3,15", 45)]
    [InlineData("Unit,Cost,Pmax / North,10,7 / South,20,9 / East,30,4", 60)]
    [InlineData("No,Unit,Cost,Pmax / 1,North,10,7 / 2,South,20,9 / 3,East,30,4", 60)]
    [InlineData("Unit,Cost,Pmax / A,10,7 / B,20,9 / Reserve,30,4", 60)]
    [InlineData("Year,Cost / 2021,10 / 2022,20 / 2023,30", 60)]
    [InlineData("Cost / 10 / 20 / 30", 60)]
    [InlineData("Cost / 10 / 20 / 15", 45)]
    [InlineData("Unit,Cost,Pmax / North,3,40 / South,5,60 / East,4,50 / West,7,30 / Total,19,180", 19)]
    [InlineData("Unit,Cost / North,5 / South,5 / East,5", 15)]
    [InlineData("Firm,Cost / Shell,4 / Total Energies,7 / Eni,9", 20)]
    [InlineData("Name,Cost / Ann,4 / Bob,8 / Max,7 / Eve,9", 28)]
    [InlineData("Unit,Cost / A,10 / B,20 / Subtotal,30 / C,5", 35)]
    [InlineData("Unit,Cost / North,10 / South,20 / Subtotal,30 / East,5 / West,8 / Subtotal,13 / Total,43", 43)]
    [InlineData("Unit,Cost / A,($5.00) / B,-$2 / C,$-1", -8)]
    [InlineData("Pos;Cost / 1.1;1.200,5 / 1.2;1.000", 2200.5)]
    [InlineData("Share;Cost / 0,5;1.200 / 0,25;950", 2150)]
    [InlineData("Share;Cost / 0.5;1.125 / 0.25;2.375", 3.5)]
    [InlineData("Unit,Cost,Pmin,Pmax / North,10,1,7 / South,20,5,9 /  / East,35,2,4 / West,8,3,6", 73)]
    [InlineData("No,Unit,Cost / 1,Oak,10 / 2,Elm,20 /  / 3,Ash,4", 34)]
    [InlineData("Time,Cost / 0.5,10 / 1,20 /  / 1.5,900", 930)]
    [InlineData("Day,Cost / 30.01.2024,10 / 31.01.2024,20 /  / 02.02.2024,4", 34)]
    [InlineData("Year,Cost / 2021,12 / 2022,25 / 2023,37", 74)]
    [InlineData("Unit,Cost,Pmax / Oak,12,100 / Elm,25,250 / Ash,8,120 / Fir,45,170", 90)]
    [InlineData("Unit,Cost / A,12 / B,25 / C,8 / D,45", 90)]
    [InlineData("Unit,Grade,Cost / Oak,good,10 / Elm,average,27 / Ash,poor,4", 41)]
    [InlineData("Unit,Cost / A,$10 / B, $-   / C,$20", 30)]
    [InlineData("Unit;Cost / A;₹1,20,000 / B;₹500", 120500)]
    [InlineData("Unit,Cost / A,1000 € / B,25 €", 1025)]
    [InlineData("Unit,Cost,Count / Coal,100,1 / Gas,200,1 / Wind,50,1 / Nuclear,350,1", 700)]
    [InlineData("Unit,Cost,Pmax / Coal,100,50 / Gas,200,70 / Wind,50,40 / Nuclear,350,53", 700)]
    public void Data_that_resembles_something_else_is_read(string rows, double sum) => Assert.Equal(sum, Costs(rows).Sum());

    [Theory]
    [InlineData("Unit,Cost / North,10 / South,20 / Kokku,30", 4)]
    [InlineData("Unit,Cost / A,10 / B,20 / Vahesumma,30 / C,5", 4)]
    [InlineData("Unit,Cost / North,10 / South,20 / Keskmine,15", 4)]
    [InlineData("Unit,Cost,Pmax / North,10,3 / South,21,4 / East,4,4 / Keskmine,11.67,3.67", 5)]
    [InlineData("Unit,Cost,Pmax,Rate / North,10,3,1 / South,21,4,5 / Kokku,31,7,2", 4)]
    [InlineData("Unit,Cost,Pmax / North,10,3 / South,21,4 / Kokku,31,", 4)]
    [InlineData("Unit,Cost / North,10.33 / South,20.33 / East,5.33 / Kokku,36.00", 5)]
    [InlineData("Unit,Cost / Maailm,42 / North,10 / South,25 / East,7", 2)]
    [InlineData("Cost,Pmax / 10,3 / 21,4 / 5,9 / 36,16", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 / Total,31", 4)]
    [InlineData("Unit,Cost / A,10 / B,20 / ,31", 4)]
    [InlineData("Unit,Cost / A,10 / B,20 / Total,30 / VAT,6", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 / Max,20", 4)]
    [InlineData("Unit,Cost / A,10 / B,20 / , / Demand,500", 5)]
    [InlineData("Unit,Cost / North,10 / South,20 /  / Demand,25", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 /  / Unit,Cost / A,11 / B,23", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 /  / Fuel,Cost,CO2 / Gas,11,2", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 / Source: plant log, 2024", 4)]
    [InlineData("Unit,Cost / A,n/a / B,20 / C,5", 2)]
    [InlineData("Unit,Cost / North,10 / South,20 / East,", 4)]
    [InlineData("Unit,Cost / A,$10 / B,20 €", 3)]
    [InlineData("Pos;Cost / 1.1;1.200 / 1.2;950", 2)]
    [InlineData("Name;Pos;Cost / a;2.1;1.200 / b;1.3;950", 2)]
    [InlineData("Name;Pos;Cost / a;1.9;1.205 / b;1.10;2.375", 2)]
    [InlineData("Unit,Cost,Pmax / North,1.2,3 / South,2.5,4 / East,3.4,4 / Medel,2.4,3.7", 5)]
    [InlineData("Unit,Cost / A,10 / B,20 / C,34 / Snitt,21", 5)]
    [InlineData("Unit,Cost / North,1.2 / South,2.5 / East,3.4 / Kokku,7.2", 5)]
    [InlineData("Unit,Cost,Share / North,12,33% / South,12.2,33% / East,12.3,33% / Kokku,36.5,100%", 5)]
    [InlineData("Unit,Cost / North,10.5 / South,20.1 / East,33.2 / Keskmine,21.27 / Hälve,11.39", 5)]
    [InlineData("Unit,Cost,Pmax / North,10,4 / South,20,6 / Snitt,15,5 / East,33,9", 4)]
    [InlineData("Unit,Cost / Oak,10 / Elm,20 / Snitt nord,15 / Ash,33 / Fir,37 / Snitt syd,35", 4)]
    [InlineData("Month,Cost / M1,10 / M2,25 / M3,4 / Q1,39 / M4,7", 5)]
    [InlineData("Unit,Cost / A,10 / B,25 / C,4 / T,39", 5)]
    [InlineData("Unit,Cost,Pmax / A,10,1 / B,25,5 / C,4,3 / D,39,9", 5)]
    [InlineData("No,Cost,Pmax / 1,10,1 / 2,25,5 / 3,4,3 / 99,39,9", 5)]
    [InlineData("Code,Unit,Cost / 110,Oak,10 / 120,Elm,25 / 130,Ash,4 / 199,Kokku,39", 5)]
    [InlineData("Unit,Year,Cost / Oak,2024,10 / Elm,2024,25 / Ash,2024,4 / Kokku,2024,39", 5)]
    [InlineData("Unit,Cost,Pmax / Oak,10,- / Elm,25,4 / Ash,4,- / Kokku,39,4", 5)]
    [InlineData("Land,Cost / Europe,35 / France,10 / Spain,25 / Asia,11 / Japan,4 / China,7", 2)]
    [InlineData("Cost,Pmax / 12,1 / 25,7 / 37,8 / 4,2 / 9,3 / 13,5", 4)]
    [InlineData("Cost,Unit / 10,North / 25,South / 35,Subtotal / 4,East", 4)]
    [InlineData("Cost,Unit / 10,North / 25,South / 4,East / 13,Average", 5)]
    [InlineData("Area,Unit,Cost,Pmax / N,Oak,10,1 / N,Elm,25,4 / N,Total,35,3 / S,Ash,4,2", 4)]
    [InlineData("Unit,Cost,Pmax / Oak,10,3 / Elm,20,4 /  / Demand,25,6 / Reserve,5,1", 5)]
    [InlineData("Time,Cost / 1,10 / 2,20 / 3,25 /  / 1,11 / 2,19", 6)]
    [InlineData("Unit,Cost / Oak,10 / Elm,20 /  / Demand,25 /  / Reserve,5", 5)]
    [InlineData("Unit,Cost / G1,10 / G2,20 /  / L1,500 / L2,300", 5)]
    [InlineData("Unit,Cost / G1,10 / G2,20 /  / G1,0.5 / G2,0.3", 5)]
    [InlineData("Unit,Cost / Oak,10 / Elm,20 /  / Oak,3 / Elm,4", 5)]
    [InlineData("Unit,Cost / Oak,10 / Elm,20 / Year:,2024", 4)]
    [InlineData("Unit,Cost / Oak,(10) / Elm,40", 2)]
    [InlineData("Unit,Cost,Pmax / Oak,10*,4* / Elm,40,3", 2)]
    [InlineData("Pos;Cost / 01.01;1.200 / 01.02;2.950", 2)]
    [InlineData("Month;Cost / 11.2024;1.200 / 12.2024;2.950", 2)]
    [InlineData("Pos;Cost / 10.0010;1.200 / 10.0020;950", 2)]
    [InlineData("Pos;Cost / 1,1;1,200 / 1,2;950", 2)]
    [InlineData("Unit,Cost / A,€1.200 / B,€950", 2)]
    [InlineData("Cost / 12 / 25 / 4 / 8 / 12.25", 6)]
    [InlineData("Hour,Cost,Load / 1,10,3 / 2,25,8 / 3,4,1 / Kokku,39,9", 5)]
    [InlineData("Unit,Cost,Pmax / Oak,ask,later / Elm,20,4 / Ash,4,1", 2)]
    public void What_stays_doubtful_is_refused_with_its_row(string rows, int row) =>
        Assert.StartsWith($"t.csv: row {row},", Assert.Throws<InputException>(() => Costs(rows)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("Plant,2023,2024 / A,1,2 / B,4,6")]
    [InlineData("2023,2024 / 1,2 / 4,6")]
    [InlineData(",20,35 / North,1,2 / South,4,6")]
    [InlineData("Plant,East,West / A,1,2 / B,4,6 / Total,5,8")]
    [InlineData("A,1,2.0 / B,4,6")]
    public void A_matrix_leaves_out_numbered_headings_and_totals(string rows) => Assert.Equal([1, 2, 4, 6], TableOf(rows).Matrix().Numbers);

    [Theory]
    [InlineData("Plant,2020,2030 / North,1,2 / South,4,6", "header = 1")]
    [InlineData("Plant,2023 / A,1 / B,4", "header = 1")]
    [InlineData("Speed,10,20,50 / North,3,2,1 / South,4,6,5", "header = 1")]
    [InlineData("T,10,50 / 20,1,2 / 30,4,6", "header = 1")]
    [InlineData("A,7,5 /  / x,y,z / B,4,6", "header = 3")]
    [InlineData("Plant,East,West,Kokku / A,1,2,3 / B,4,6,10", "range = \"A1:C3\"")]
    [InlineData("Plant,2024,2023 / Oak,1,2 / Elm,4,6", "header = 1")]
    [InlineData("Plant,2023,2024 / Oak,1950,2010 / Elm,4000,5000", "header = 1")]
    [InlineData("Plant,1402,1403 / Oak,1,2 / Elm,4,6", "header = 1")]
    [InlineData("Plant,202301,202302 / Oak,1,2 / Elm,4,6", "header = 1")]
    [InlineData("Plant,2023,2024,2023,2024 / Oak,1,2,7,1 / Elm,4,5,1,2", "header = 1")]
    public void A_doubtful_matrix_says_what_settles_it(string rows, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<InputException>(() => TableOf(rows).Matrix()).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("skip = [4, 6], ", 30)]
    [InlineData("keep = [4, 6], ", 560)]
    [InlineData("range = 'A1:B3', ", 30)]
    public void The_long_form_settles_a_doubt(string keys, double sum)
    {
        var file = TableFile("sum(t.cost)").Replace("'t.csv'", $"{{ {keys}file = 't.csv' }}", StringComparison.Ordinal);

        Assert.Equal(sum, Row(LoadWithTable(file, Text("Unit,Cost / North,10 / South,20 / East,30 /  / Demand,500")), 1)[0]);
    }

    [Fact]
    public void A_row_that_is_left_out_as_a_total_is_warned_of() => Assert.Equal(
        ["t.csv: row 4, column A ('Unit'): This row is a sum or mean of other rows, and is left out."],
        TableOf("Unit,Cost / A,10 / B,20 / Total,30").Warnings);

    [Theory]
    [InlineData("Unit,Cost,Pmax / Oak,12,100 / Elm,25,250 / Ash,8,120 / Fir,45,170", "row 5, column A: The row 'Fir' is read as data")]
    [InlineData("Name,Cost,Pmax / Einheit,Euro,Stück / Oak,10,1 / Elm,25,2", "row 2, column A ('Name'): This row is taken for units")]
    [InlineData("Cost,Pmax / 30,3 / 20,4 /  / 50,2", "row 5, column A: This row is set apart from those above, and is read")]
    [InlineData("Unit,Cost / Oak,10 / Elm,25 /  / Option: gas,5", "row 5, column A ('Unit'): This row is taken for a note")]
    public void A_row_that_could_be_read_in_another_way_is_warned_of(string rows, string warning) =>
        Assert.Contains(warning, Assert.Single(TableOf(rows).Warnings), StringComparison.Ordinal);

    [Fact]
    public void A_missing_column_names_the_row_that_has_it() => Assert.EndsWith(
        "If row 3 is the header, add header = 3 in [data].",
        Assert.Throws<InputException>(() => Costs("Operator,Smith / Site,Leeds / Unit,Cost / Oak,10 / Elm,25")).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(1, 0.12)]
    [InlineData(2, 0.03)]
    [InlineData(4, 0.003)]
    public void Plain_tables_of_small_whole_numbers_are_seldom_refused(int width, double most)
    {
        const int Trials = 1000;
        var random = new Random(3);
        string Line() => string.Concat(Enumerable.Range(0, 7).Select(_ => (char)random.Next('a', 'z')))
            + string.Concat(Enumerable.Range(0, width).Select(_ => $",{random.Next(1, 30)}"));
        var header = "Unit" + string.Concat(Enumerable.Range(0, width).Select(i => $",Cost{new string('x', i)}"));

        var refused = Enumerable.Range(0, Trials).Count(_ => Record.Exception(() =>
            Costs(string.Join(" / ", Enumerable.Range(0, random.Next(3, 30)).Select(_ => Line()).Prepend(header)))) is not null);

        Assert.InRange(refused, 0, most * Trials);
    }

    [Fact]
    public void A_run_stored_under_the_first_rules_keeps_its_rows()
    {
        var files = new SourceFiles([new("t.csv", Text("Unit,Cost / A,10 / B,20 / ,30 /  / Demand,500"))]);

        Assert.Equal(560, Row(ProblemFile.Parse(TableFile("sum(t.cost)"), "p.toml", files, null, FileRules.First).Problem, 1)[0]);
    }

    [Theory]
    [InlineData(@"t = ""C:\Users\plant\units.csv""")]
    [InlineData(@"t = ""data\plant.csv""")]
    [InlineData(@"t = ""data\new.csv""")]
    public void A_Windows_path_in_double_quotes_gets_its_remedy(string entry)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("p.toml", TableFile("1").Replace("t = 't.csv'", entry, StringComparison.Ordinal));

        Assert.Contains("in single quotes", Assert.Throws<InputException>(() => ProblemFile.Read(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_total_under_an_unknown_name_is_never_read_as_data_and_plain_data_is_seldom_refused()
    {
        var (random, refused) = (new Random(2), 0);
        string Name() => new([.. Enumerable.Range(0, 7).Select(_ => (char)random.Next('a', 'z'))]);
        string Line(IEnumerable<double> numbers) => string.Join(',', numbers.Select(n => n.ToString("F2", CultureInfo.InvariantCulture)));
        for (var trial = 0; trial < 500; trial++)
        {
            var (count, width) = (random.Next(2, 30), random.Next(1, 5));
            double[][] data =
                [.. Enumerable.Range(0, count).Select(_ => new double[width].Select(_ => 100 * random.NextDouble()).ToArray())];
            List<string> lines = [$"Unit,{string.Join(',', Enumerable.Range(0, width).Select(i => $"Cost{new string('x', i)}"))}"];
            lines.AddRange(data.Select(row => $"{Name()},{Line(row)}"));
            refused += Record.Exception(() => Costs(string.Join(" / ", lines))) is null ? 0 : 1;

            var end = random.Next(2) == 0 ? count : random.Next(2, count + 1);
            lines.Insert(end + 1, $"{Name()},{Line(Enumerable.Range(0, width).Select(i => data[..end].Sum(row => row[i])))}");
            Assert.Throws<InputException>(() => Costs(string.Join(" / ", lines)));
        }

        Assert.InRange(refused, 0, 2);
    }

    private static string Text(string rows) => rows.Replace(" / ", "\n", StringComparison.Ordinal);

    private static Table TableOf(string rows) => new("t.csv", Text(rows));

    private static double[] Costs(string rows) => TableOf(rows).Column("cost") is var block && block.Gap is { } gap
        ? throw gap(Array.FindIndex(block.Numbers, double.IsNaN))
        : block.Numbers;
}
