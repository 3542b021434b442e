using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

public sealed class FuzzTests
{
    private const string Formula = "sum(if(i > 1 and wood == 'oak', x[i-1]^2, -x[j]) for i in 1..4 for j in i..4) / max(a, 2, len(x))";

    private static readonly string WithTable =
        TableFile("sum(x[i] * t[i, 1] for i in 1..rows(t))", "min = 't.low', max = 'top'", "top = 't.high[i] for i in 1..rows(t)'");

    private static readonly string[] Pieces =
    [
        .. "( ) [ ] [[ ]] { } , . .. = == <= < + - * / ^ \" ' \"\"\" ''' \\ \\u \\U0001F600".Split(),
        .. "# 0 1 9 1e9 0x _ nan inf true 1979-05-27 07:32 i a x é 😀".Split(),
        " ", "\n", "\r", "\t", "\0", "\ud800", " for k in 1..3", " not ", "min(", "[[let]]\n", "[run.set]\n", "99999999999999999999",
    ];

    [Fact]
    public void A_damaged_formula_gives_a_problem_or_a_placed_message() => Fuzz(1, random => Minimize(Damage(Formula, random)));

    [Fact]
    public void A_damaged_file_gives_a_problem_or_a_placed_message()
    {
        const string Rest = "n = 3\nm = [[1, 2], [3, 4]]\nc = \"\"\"\na*i \\\n for i in 1..n\"\"\"\n[run]\nset = { k = 1 }\ntime = '5m'\n";
        var file = "subject_to = ['0 <= c[i] <= m[1, 2] for i in 1..n']\n" + Minimize("a^2 + sum(c)", Rest);
        Fuzz(2, random => Damage(file, random));
    }

    [Theory]
    [InlineData("Title\nname,low,high\na,1,10\n\n\"b, c\",2.5,\"2,000\"\n")]
    [InlineData("sep=;\r\nname;Low (MW);high\r\na;1,5;10\r\nb;2;1.000\r\n")]
    public void A_damaged_table_gives_a_problem_or_a_message_that_names_its_file(string csv) => Fuzz(
        3, random => Damage(csv, random), text => LoadWithTable(WithTable, text), "p.toml:", "t.csv: ");

    [Fact]
    public void A_damaged_file_with_a_table_gives_a_problem_or_a_placed_message() =>
        Fuzz(4, random => Damage(WithTable, random), text => LoadWithTable(text), "p.toml:", "t.csv: ");

    private static string Damage(string text, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(text.Length + 1);
            var rest = random.Next(30) == 0 ? "" : text[Math.Min(text.Length, at + random.Next(3))..];
            text = text[..at] + (random.Next(4) == 0 ? "" : Pieces[random.Next(Pieces.Length)]) + rest;
        }

        return text;
    }

    private static void Fuzz(int seed, Func<Random, string> write) => Fuzz(seed, write, Load, "p.toml:");

    private static void Fuzz(int seed, Func<Random, string> write, Func<string, Problem> load, params string[] places)
    {
        var (random, loaded) = (new Random(seed), 0);
        for (var i = 0; i < 2000; i++)
        {
            var text = write(random);
            var error = Record.Exception(() =>
            {
                var problem = load(text);
                Row(problem, new double[problem.Space.ValueCount]);
            });
            loaded += error is null ? 1 : 0;
            var isPlaced = error is InputException && places.Any(place => error.Message.Split(place) is ["", _]);
            Assert.True(error is null || isPlaced, $"{text}\n{error}");
        }

        Assert.InRange(loaded, 20, 1000);
    }
}
