using ClusterEma.Problems.Text;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Journals;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Tests.Journals;

public sealed class StudyJournalTests : IDisposable
{
    private static readonly byte[] Fixture =
        File.ReadAllBytes(Repository.PathOf("tests/ClusterEma.Studies.Tests/Fixtures/journal-1.jsonl"));

    private readonly Scratch _scratch = new();
    private readonly List<string> _notes = [];

    private string JournalPath => _scratch.PathOf(StudyJournal.FileName);

    private StudyDefinition Definition => new()
    {
        Problems = ["sphere"],
        Dimensions = [2],
        Algorithms = ["de"],
        Runs = 2,
        Out = _scratch.Folder,
        Options = new RunOptions { Evaluations = 100 },
    };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_journal_of_format_1_cut_at_any_byte_keeps_its_whole_lines_and_takes_more()
    {
        var plan = StudyPlan.Of(Definition);
        var cell = plan.Cells.Single();
        foreach (var length in Enumerable.Range(0, Fixture.Length + 1).Where(end => end % 23 == 0 || Fixture[end - 1] is 10 or 125))
        {
            File.WriteAllBytes(JournalPath, Fixture[..length]);
            using (var torn = StudyJournal.Open(plan, _notes.Add))
            {
                torn.Add(cell, new RunRecord(9, Model.Fitness.Failed, 100, 1, null, []));
            }

            using var journal = StudyJournal.Open(plan, _notes.Add);
            Assert.Equal(Math.Max(0, Fixture[..length].Count(unit => unit == '\n') - 1), plan.Seeds.Count(seed => journal.Has(cell, seed)));
            Assert.True(journal.Read(cell, 9).Fitness.IsFailed);
        }

        Assert.DoesNotContain(_notes, note => note.Contains("damaged", StringComparison.Ordinal));
    }

    [Fact]
    public async Task More_runs_and_algorithms_extend_a_study_and_a_damaged_line_is_made_again()
    {
        var lines = System.Text.Encoding.UTF8.GetString(Fixture).Split('\n');
        File.WriteAllLines(JournalPath, [lines[0], "{\"cell\":\0\0", lines[2]]);
        using var study = new Study(StudyPlan.Of(Definition with { Runs = 3, Algorithms = ["ga", "de"] }), _notes.Add);
        await using var host = new LocalHost(2);

        Assert.Equal(1, study.Done);
        await study.RunAsync(host, null, default);

        Assert.Contains(_notes, note => note.Contains(".jsonl:2: This line is damaged", StringComparison.Ordinal));
        Assert.Equal(3 + 5, File.ReadAllLines(JournalPath).Length);
        Assert.Equal(1 + 6, File.ReadAllLines(_scratch.PathOf("runs.csv")).Length);
    }

    [Fact]
    public async Task Runs_of_an_earlier_revision_stay_and_are_named_in_one_warning_and_in_the_results()
    {
        File.WriteAllBytes(JournalPath, Fixture);
        var plan = StudyPlan.Of(Definition with { Runs = 3, Algorithms = ["ga", "de"] });
        var revised = plan with { Rows = [[plan.Rows[0][0], plan.Rows[0][1] with { Revision = 2 }]] };
        await using var host = new LocalHost(2);
        new Study(plan, _notes.Add).Dispose();
        Assert.DoesNotContain(_notes, note => note.Contains("revision", StringComparison.Ordinal));

        // The second pass finds the third run of de too, which is of the new revision.
        foreach (var done in new[] { 2, 6 })
        {
            _notes.Clear();
            using var study = new Study(revised, _notes.Add);
            Assert.Equal(done, study.Done);
            await study.RunAsync(host, null, default);

            const string Warning = "Another revision of de made 2 of its runs";
            var warning = Assert.Single(_notes, note => note.Contains("revision", StringComparison.Ordinal));
            Assert.Contains(Warning, warning, StringComparison.Ordinal);
            Assert.Contains(Warning, File.ReadAllText(_scratch.PathOf("tables.md")), StringComparison.Ordinal);
            Assert.Contains(Warning, File.ReadAllText(_scratch.PathOf("report.html")), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_new_study_takes_today_s_file_rules_and_one_that_does_not_name_them_has_the_first()
    {
        Assert.Equal(FileRules.Current, StudyJournal.RulesIn(_scratch.Folder));
        StudyJournal.Open(StudyPlan.Of(Definition), _notes.Add).Dispose();
        Assert.Equal(FileRules.Current, StudyJournal.RulesIn(_scratch.Folder));

        File.WriteAllBytes(JournalPath, Fixture);
        Assert.Equal(FileRules.First, StudyJournal.RulesIn(_scratch.Folder));
    }

    [Fact]
    public void Another_budget_is_refused_and_the_journal_stays_as_it_was()
    {
        File.WriteAllBytes(JournalPath, Fixture);

        Refused(Definition with { Options = new RunOptions { Evaluations = 200 } }, "--evaluations 100");

        Assert.Equal(Fixture, File.ReadAllBytes(JournalPath));
    }

    [Theory]
    [InlineData("journal.jsonl", "my notes", "not the journal")]
    [InlineData("journal.jsonl", "{}\n", "not the journal")]
    [InlineData("journal.jsonl", "{\"format\":\"clusterema-study\",\"version\":2}\n", "format 2")]
    [InlineData("summary.csv", "mine", "belongs to no study")]
    public void A_file_that_is_not_ours_is_refused_and_kept(string name, string text, string cause)
    {
        var path = _scratch.Write(name, text);

        Refused(Definition, cause);

        Assert.Equal(text, File.ReadAllText(path));
    }

    private void Refused(StudyDefinition study, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => new Study(StudyPlan.Of(study), _notes.Add)).Message, StringComparison.Ordinal);
}
