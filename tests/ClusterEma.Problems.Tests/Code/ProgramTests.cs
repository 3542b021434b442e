using ClusterEma.Model;
using ClusterEma.Problems.Code;
using static ClusterEma.Problems.Tests.Code.Workshop;

namespace ClusterEma.Problems.Tests.Code;

public sealed class ProgramTests : IDisposable
{
    private readonly Workshop _shop = new();

    public void Dispose() => _shop.Dispose();

    [SkippableTheory]
    [InlineData("while next; do echo $x; done", "once = false", 1)]
    [InlineData("""while next; do printf '\357\273\277\r\n{"note": "x", "value": %s}\r\n\n' $x; done""", "once = false", 1)]
    [InlineData("while next; do head -c 3000000 /dev/zero >&2; echo $x; done", "once = false", 1)]
    [InlineData("while next; do [ $x = 2 ] && sleep 1.2; echo $x; done", "", 1)]
    [InlineData("while next; do echo \"  0.${x}00D+01\"; done", "once = false", 1)]
    [InlineData("while next; do echo $x; done", "once = true", 3)]
    [InlineData("next; printf $x", "", 3)]
    [InlineData("next; sleep 600 & echo $x", "", 3)]
    [InlineData("all=$(cat); echo \"$all\" | tr -dc 0-9", "", 3)]
    public void A_program_answers_each_point_and_is_started_only_as_often_as_it_needs(string script, string settings, int starts)
    {
        using var evaluator = _shop.Script($"echo $$ >> starts\n{script}", settings).CreateEvaluator();

        Assert.All([1.0, 2, 3], x => Assert.Equal((x, null), At(evaluator, x)));
        Assert.Equal(starts, _shop.Lines("starts").Length);
    }

    [SkippableTheory]
    [InlineData("exit 7", "exit code 7")]
    [InlineData("echo 99; kill -9 $$", "exit code 137")]
    [InlineData("exit 0", "without a reply")]
    [InlineData("echo converged", "several lines")]
    [InlineData("echo 99", "several lines")]
    [InlineData("echo 99; sleep 0.3", "several lines")]
    [InlineData("echo $x; sleep 0.3; x=99", "several lines")]
    [InlineData("x=1,5", "neither a number nor")]
    [InlineData("x='{\"Value\": 1}'", "no number for \"value\"")]
    [InlineData("x='{\"value\": \"1\"}'", "no number for \"value\"")]
    [InlineData("cat /dev/zero", "more than 1,048,576 bytes")]
    public void A_mishap_costs_its_own_evaluation_and_no_other(string mishap, string message)
    {
        var script = $"echo $$ >> starts\nwhile next; do if [ $x = 2 ]; then {mishap}; fi; echo \"$x\"; done";
        using var evaluator = _shop.Script(script, "once = false").CreateEvaluator();

        Assert.Equal((1, null), At(evaluator, 1));
        Assert.Contains(message, At(evaluator, 2).Error?.Message);
        Assert.All([3.0, 4], x => Assert.Equal((x, null), At(evaluator, x)));
        Assert.Equal(2, _shop.Lines("starts").Length);
    }

    [SkippableTheory]
    [InlineData("x=null")]
    [InlineData("x=-nan")]
    [InlineData("x=inf")]
    [InlineData("x='{\"value\": NaN}'")]
    [InlineData("x='{\"value\": -Infinity}'")]
    [InlineData("x='{\"value\": \"NaN\"}'")]
    [InlineData("x='{\"value\": \"-Inf\"}'")]
    public void No_value_is_an_answer_and_the_process_lives_on(string answer)
    {
        var script = $"echo $$ >> starts\nwhile next; do if [ $x = 2 ]; then {answer}; fi; echo \"$x\"; done";
        using var evaluator = _shop.Script(script).CreateEvaluator();

        Assert.IsType<NoValueException>(At(evaluator, 2).Error);
        Assert.Equal((1, null), At(evaluator, 1));
        Assert.IsType<NoValueException>(At(evaluator, 2).Error);
        Assert.Single(_shop.Lines("starts"));
    }

    [SkippableTheory]
    [InlineData("""{"value": NaN}""", typeof(NoValueException))]
    [InlineData("""{"flow": null, "why": "no mesh"}""", typeof(NoValueException))]
    [InlineData("""{"flow": [1, NaN], "value": "diverged"}""", typeof(NoValueException))]
    [InlineData("""{"value": 1, "why": null}""", typeof(ProgramException))]
    public void A_reply_may_leave_out_outputs_only_where_it_says_that_one_has_no_value(string reply, Type failure)
    {
        using var evaluator = _shop.Script($"echo '{reply}'", "outputs = ['value', 'flow']", objective: "sum(flow)").CreateEvaluator();

        Assert.IsType(failure, At(evaluator, 1).Error);
    }

    [SkippableTheory]
    [InlineData("sleep 600")]
    [InlineData("yes >&2")]
    [InlineData("exec >&- 2>&- <&-; sleep 600")]
    public async Task A_timeout_ends_the_whole_tree_of_a_program_that_never_reads(string hang)
    {
        var script = $"""
            setsid sleep 600 >&- 2>&- & echo $! >> ids
            (timeout 600 sleep 600 >&- 2>&- & echo $! >> ids)
            echo $$ >> ids
            {hang}
            """;
        using var evaluator = _shop.Script(script, "timeout = '1s'", "x = { min = 0, max = 1, count = 100000 }").CreateEvaluator();

        Assert.Contains("timeout of 1s", At(evaluator, new double[100_000]).Error?.Message);
        Assert.Equal(3, _shop.Lines("ids").Length);
        await Wait.UntilAsync(() => !_shop.Lines("ids").Any(Processes.IsAlive));
    }

    [SkippableFact]
    public async Task Disposing_from_another_thread_ends_an_evaluation()
    {
        var evaluator = _shop.Script("next; echo $$ > ids; sleep 600").CreateEvaluator();
        var evaluation = Task.Run(() => At(evaluator, 1));
        await Wait.UntilAsync(() => _shop.Lines("ids").Length > 0);

        evaluator.Dispose();

        Assert.NotNull((await evaluation.WaitAsync(TimeSpan.FromMinutes(1))).Error);
        Assert.False(Processes.IsAlive(_shop.Lines("ids")[0]));
    }

    [SkippableFact]
    public void A_point_arrives_as_one_object_however_long()
    {
        const string Variables =
            "a = { min = 0, max = 1 }\nwood = { choices = ['oak', 'Föhre \"A\"'] }\nv = { min = 0, max = 9, count = 5000 }";
        using var evaluator = _shop.Script("head -n 1 > seen; echo 1", variables: Variables).CreateEvaluator();

        Assert.Equal((1, null), At(evaluator, [0.1, 1, .. Enumerable.Repeat(7.0, 5000)]));
        Assert.Equal(
            [$$"""{"a":0.1,"wood":"F\u00F6hre \"A\"","v":[{{string.Join(',', Enumerable.Repeat(7, 5000))}}]}"""], _shop.Lines("seen"));
    }

    [SkippableTheory]
    [InlineData("x = { min = 0, max = 9, integer = true }", "", 2)]
    [InlineData("x = { min = 0, max = 9, integer = true }", "cache = false", 6)]
    [InlineData(Continuous, "", 6)]
    public async Task Only_a_grid_spares_the_program_a_point_that_is_known_or_under_way(string variables, string settings, int calls)
    {
        var problem = _shop.Script("while next; do echo $x >> calls; sleep 0.1; echo $x; done", settings, variables);
        double[] Both()
        {
            using var evaluator = problem.CreateEvaluator();
            return [At(evaluator, 4).Value, At(evaluator, 5).Value];
        }

        var results = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Factory.StartNew(Both, TaskCreationOptions.LongRunning)));

        Assert.All(results, values => Assert.Equal([4, 5], values));
        Assert.Equal(calls, _shop.Lines("calls").Length);
    }

    [SkippableFact]
    public void A_full_memory_forgets_its_oldest_point_and_a_failure_is_never_kept()
    {
        var program = _shop.Portable("while next; do echo $x >> calls; [ $x = 0 ] && exit 1; echo $x; done");
        using var objective = new GridMemory(2 * GridMemory.BytesOf([1], [[1]])).Around(program);

        Array.ForEach([1.0, 2, 1, 3, 2, 1], x => objective.Evaluate([x]));
        Assert.All([0.0, 0], x => Assert.Throws<ProgramException>(() => objective.Evaluate([x])));

        Assert.Equal(["1", "2", "3", "1", "0", "0"], _shop.Lines("calls"));
    }

    [SkippableTheory]
    [InlineData("echo Solver 4.2; echo; echo 7; while next; do reply; done", 1)]
    [InlineData("echo '{\"version\": 4}'; sleep 0.7; while next; do reply; done", 1)]
    [InlineData("next; echo Solver 4.2; reply; while next; do reply; done", 1)]
    [InlineData("echo Solver 4.2; next; reply", 3)]
    [InlineData("echo Solver 4.2; x=$(tr -dc 0-9); reply", 3)]
    public void A_greeting_before_the_first_object_is_skipped(string script, int starts)
    {
        using var evaluator = _shop.Script($"echo $$ >> starts\n{script}").CreateEvaluator();

        Assert.All([1.0, 2, 3], x => Assert.Equal((x, null), At(evaluator, x)));
        Assert.Equal(starts, _shop.Lines("starts").Length);
    }

    [SkippableTheory]
    [InlineData("echo Solver 4.2; while next; do echo $x; done", "several lines")]
    [InlineData("while next; do echo '{\"value\": 99}'; reply; done", "several lines")]
    [InlineData("while next; do echo Result: $x; done; exit 3", "neither a number nor")]
    public void A_first_reply_that_is_in_doubt_is_refused(string script, string message)
    {
        using var evaluator = _shop.Script(script).CreateEvaluator();

        Assert.Contains(message, At(evaluator, 1).Error?.Message);
    }

    [SkippableTheory]
    [InlineData("sum(value)", 6)]
    [InlineData("value[2] + len(value)", 5)]
    [InlineData("max(value) - min(value)", 2)]
    [InlineData("value[len(value)]", 3)]
    [InlineData("sum(i * value[i] for i in 1..len(value))", 14)]
    [InlineData("max(value[i] - value[i - 1] for i in 2..len(value))", 1)]
    public void A_reply_may_hold_a_vector_whose_length_differs_between_points(string objective, double expected)
    {
        const string Script = """while next; do echo "{\"value\": [$(seq -s, $x)]}"; done""";
        using var evaluator = _shop.Script(Script, objective: objective).CreateEvaluator();

        Assert.Null(At(evaluator, 90).Error);
        Assert.Equal((expected, null), At(evaluator, 3));
    }

    [SkippableTheory]
    [InlineData("value[3]", "[1, 2]", "3")]
    [InlineData("sum(value)", "[1, null]", "replied null")]
    [InlineData("sum(value)", "1", "no array of numbers")]
    [InlineData("sum(value)", "[[1]]", "no array of numbers")]
    [InlineData("value", "[1]", "no number")]
    public void A_vector_that_does_not_fit_its_formula_fails_the_evaluation(string objective, string reply, string message)
    {
        using var evaluator = _shop.Script($"x='{reply}'; reply", objective: objective).CreateEvaluator();

        Assert.Contains(message, At(evaluator, 1).Error?.Message);
    }

    [Theory]
    [InlineData("[command]", "p.toml:4:2: [command] needs 'run'")]
    [InlineData("[command]\nrun = 'python3 a.py'", "p.toml:5:7: 'run' needs the program and each argument apart")]
    [InlineData("[command]\nrun = []", "'run' needs the program")]
    [InlineData("[command]\nrun = 'a'\noutputs = []", "at least one name")]
    [InlineData("[command]\nrun = 'a'\noutputs = ['x']", "already taken")]
    [InlineData("[command]\nrun = 'a'\noutputs = ['a b']", "cannot use the name")]
    [InlineData("[command]\nrun = 'a'\ntimeout = 'soon'", "p.toml:6:11: 'soon' is not a duration")]
    [InlineData("[command]\nrun = 'a'\ntimout = 1", "'timeout'")]
    [InlineData("[command]\n[assembly]", "not both")]
    [InlineData("[assembly]\npath = 'a.dll'\ntype = 'A'", "a.dll: there is no such file")]
    public void A_mistake_in_the_table_is_named(string table, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => _shop.Load($"minimize = 'value'\n[variables]\n{Continuous}\n{table}")).Message);
}
