using ClusterEma.Problems.Files;
using ClusterEma.Problems.Tests.Files;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tests.Constrained;

public sealed class SmallEqualityTests
{
    private const string Acid = """
        minimize = "-log10(H)"
        subject_to = ["H*A == 1.8e-5*HA", "H*OH == 1e-14", "HA + A == 0.01", "H == A + OH"]
        [variables]
        H  = { min = 1e-14, max = 1, log = true }
        OH = { min = 1e-14, max = 1, log = true }
        A  = { min = 1e-14, max = 1, log = true }
        HA = { min = 1e-14, max = 1, log = true }
        """;

    [Theory]
    [InlineData("x*y == 1e-14", 5e-4, 1e-3, false)]
    [InlineData("x*y == 1e-14", 1e-7, 1.0000001e-7, true)]
    [InlineData("1e-14 == x*y", 1e-7, 1.00001e-7, false)]
    [InlineData("x == 2*y", 5e-7, 1e-7, false)]
    [InlineData("x == 2*y", 2e-7, 1.0000001e-7, true)]
    [InlineData("x == 2*y", 0, 0, true)]
    [InlineData("x == 2*y", 5e-7, 0, false)]
    [InlineData("x == 2*y", 1e-13, 0, true)]
    [InlineData("1e-12*x == 1e-12*y", 0.5, 0, false)]
    [InlineData("x == 2*y", 2.0000005, 1, true)]
    [InlineData("x - y == 0", 5e-7, 0, true)]
    [InlineData("x == c[i]*1e-9 for i in 1..2", 1e-9, 0, true)]
    [InlineData("x == c[i]*1e-9 for i in 1..2", 5e-7, 0, false)]
    [InlineData("x - y == sin(pi)", 1, 1, true)]
    [InlineData("x - y == 1e-9", 1.0000005, 1, false)]
    [InlineData("y <= x == 2*y <= 1", 5e-7, 1e-7, false)]
    public void An_equality_with_small_sides_is_judged_relative_to_them(string equality, double x, double y, bool holds) =>
        Assert.Equal(holds, Samples.Load(File(equality)).Evaluate(x, y).IsFeasible);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Equalities_whose_sides_are_both_0_at_the_answer_are_met(int seed)
    {
        var problem = Samples.Load("""
            minimize = "(c - 1)^2 + b"
            subject_to = ["a*cos(b) == c*sin(b)", "a == 3*b"]
            [variables]
            a = { min = -0.7, max = 1 }
            b = { min = -0.7, max = 1 }
            c = { min = 0, max = 2 }
            """);

        var best = new PlainLoop(problem, new RunOptions { Seed = seed }).Result().Best!;

        Assert.True(best.IsFeasible);
        Assert.Equal(0, best.Value, 1e-10);
    }

    [Fact]
    public void A_stated_tolerance_is_absolute_and_so_is_that_of_a_run_stored_under_the_first_rules()
    {
        Assert.True(Samples.Load("tolerance = 1e-6\n" + File("x*y == 1e-14")).Evaluate(5e-4, 1e-3).IsFeasible);
        Assert.True(ProblemFile.Parse(File("x == 2*y"), "p.toml", rules: FileRules.First).Problem.Evaluate(5e-7, 1e-7).IsFeasible);
    }

    [Fact]
    public void The_library_judges_as_a_file_does()
    {
        var problem = Problem.Minimize(p => p[0], Variable.Continuous("x", 0, 1)).SubjectTo("x", p => p[0], Limit.EqualTo(1e-9));

        Assert.False(problem.Evaluate(5e-7).IsFeasible);
        Assert.True(problem.Evaluate(1.0000001e-9).IsFeasible);
        Assert.True(problem.WithTolerance(1e-6).Evaluate(5e-7).IsFeasible);
    }

    [Theory]
    [InlineData(Acid, 3.381576)]
    [InlineData("""
        minimize = "(a + 2*b)*1e12"
        subject_to = "a*b/(a + b) == 4.7e-12"
        [variables]
        a = { min = 1e-12, max = 1e-10 }
        b = { min = 1e-12, max = 1e-10 }
        """, 27.393607)]
    [InlineData("""
        maximize = "x[1]*x[2]*x[3]*1e27"
        subject_to = ["x[1] + x[2] + x[3] == 4e-9", "x[1] == 2*x[2]"]
        [variables]
        x = { min = 0, max = 1e-8, count = 3 }
        """, 512 / 243.0)]
    [InlineData("""
        minimize = "1 + (x - 1)^2 + 5*open"
        subject_to = "x == y*open"
        [variables]
        x = { min = -5, max = 4 }
        y = { min = 1, max = 2 }
        open = { min = 0, max = 1, integer = true }
        """, 2)]
    [InlineData("""
        minimize = "1 + abs(x) + y^2"
        subject_to = "x == y^3 + y"
        [variables]
        x = { min = -5, max = 4 }
        y = { min = -3, max = 5 }
        """, 1)]
    public void The_default_search_meets_such_equalities(string file, double optimum)
    {
        for (var seed = 1; seed <= 3; seed++)
        {
            var best = new PlainLoop(Samples.Load(file), new RunOptions { Seed = seed }).Result().Best!;

            Assert.True(best.IsFeasible);
            Assert.Equal(optimum, best.Value, 1e-5 * optimum);
        }
    }

    [Fact]
    public void Ask_and_tell_measures_the_sides_of_a_file_as_a_run_does()
    {
        var (problem, options) = (Samples.Load(Acid), new RunOptions { Seed = 1, Evaluations = 2000 });
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            run = AskTell.Restore(run.Save(), problem, options);
            run.Tell(run.Ask().Select(point => problem.Evaluate(point)).Select(solution =>
            {
                var response = new Response(solution.Value);
                solution.Constraints.ToList().ForEach(constraint => response[constraint.Name] = constraint.Value);
                return response;
            }));
        }

        Assert.Equal(new PlainLoop(problem, options).Result().Best!.ToArray(), run.Result.Best!.ToArray());
    }

    private static string File(string equality) =>
        $"minimize = 'x'\nsubject_to = '{equality}'\n[variables]\n"
        + "x = { min = 0, max = 3 }\ny = { min = 0, max = 3 }\n[let]\nc = [1, 0]";
}
