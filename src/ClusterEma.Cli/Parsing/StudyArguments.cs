using System.CommandLine;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Journals;

namespace ClusterEma.Cli.Parsing;

/// <summary>A study file, and the flags of <see cref="StudyOption.All"/>, which go over it.</summary>
internal sealed class StudyArguments
{
    private readonly Argument<string?> _file = new("file")
    {
        Description = "A study file in TOML, whose keys are these options.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly List<(StudyOption Option, Option Flag)> _flags = [];

    public StudyArguments(Command command)
    {
        command.Add(_file);
        foreach (var option in StudyOption.All)
        {
            var (name, aliases) = ($"--{option.Name}", option.Aliases.Select(alias => $"--{alias}").ToArray());
            Option flag = option.Argument is null
                ? new Option<bool>(name, aliases) { Arity = ArgumentArity.Zero }
                : new Option<string[]>(name, aliases) { HelpName = option.Argument, Arity = ArgumentArity.OneOrMore };
            flag.Description = option.Help;
            _flags.Add((option, flag));
            command.Add(flag);
        }
    }

    public StudyPlan Plan(ParseResult line)
    {
        var file = line.GetValue(_file) is { } path ? StudyFile.Read(path) : null;
        var (study, places) = (file?.Definition ?? new StudyDefinition(), file?.Places.ToDictionary() ?? []);
        if (_flags.Count(pair => pair.Option.Name.StartsWith("evaluations", StringComparison.Ordinal) && IsGiven(pair.Flag)) > 1)
        {
            throw new InputException("--evaluations and --evaluations-per-variable exclude each other.");
        }

        foreach (var (option, flag) in _flags.Where(pair => IsGiven(pair.Flag)))
        {
            string[] items = option.Argument is null ? [bool.TrueString] : [.. line.Each(flag).SelectMany(text => Items(option, text))];
            study = option.Apply(study, items);
            places.Remove(option.Name);
        }

        try
        {
            return StudyPlan.Of(study, StudyJournal.RulesIn(study.Out));
        }
        catch (InputException error) when (places.TryGetValue(error.Option ?? "", out var place))
        {
            throw place.Error(error.Message);
        }

        bool IsGiven(Option flag) => line.GetResult(flag) is { Implicit: false };
    }

    // A file's name may hold a comma.
    private static string[] Items(StudyOption option, string text) =>
        option.IsList && !(option.Name == "problems" && File.Exists(text)) ? text.Split(',', StringSplitOptions.TrimEntries) : [text];
}
