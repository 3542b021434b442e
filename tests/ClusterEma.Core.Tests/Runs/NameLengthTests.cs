using ClusterEma.Input;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

public sealed class NameLengthTests
{
    [Theory]
    [InlineData("The problem's name")]
    [InlineData("A variable's name")]
    [InlineData("A choice of variable 'c'")]
    [InlineData("A constraint's name")]
    public void A_name_in_code_may_reach_the_limit_and_not_pass_it(string what)
    {
        Plan(1000);

        Assert.StartsWith($"{what} has 1001 characters; the limit is 1000.", Assert.Throws<InputException>(() => Plan(1001)).Message);

        void Plan(int length)
        {
            string Name(string kind) => what.Contains(kind, StringComparison.Ordinal) ? new string('n', length) : "short";
            var problem = Problem.Minimize(_ => 0.0, Variable.Continuous(Name("variable's"), 0, 1), Variable.Choice("c", Name("choice")));
            Planner.Plan(problem.SubjectTo(Name("constraint"), _ => 0, Limit.AtMost(1)).WithName(Name("problem")), new RunOptions());
        }
    }

    [Fact]
    public void A_saved_run_with_a_longer_name_is_restored()
    {
        var problem = Problem.Minimize(Objective.External, Variable.Continuous(new string('n', 5000), 0, 1));
        var saved = new AskTell(problem, new RunOptions { IsRestored = true }).Save();

        Assert.Throws<InputException>(() => new AskTell(problem));
        Assert.Equal(saved, AskTell.Restore(saved, problem).Save());
    }

    [Theory]
    [InlineData("")]
    [InlineData("x")]
    public void A_shortened_message_keeps_both_ends_and_splits_no_character(string shift)
    {
        var message = TextLimits.Shortened($"Start{shift}{string.Concat(Enumerable.Repeat("😀", 5000))}{shift}end");

        Assert.Matches("^Startx?(😀)+… .90\\d\\d characters left out. …(😀)+x?end$", message);
    }
}
