using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>
/// A problem's constraints under their names, or else their own text: one for each link of a comparison and each turn of its loops.
/// </summary>
internal sealed class ConstraintNames(Scope scope)
{
    private readonly List<Constraint> _constraints = [];
    private long _nameLength;

    public IReadOnlyList<Constraint> All => _constraints;

    /// <summary>
    /// Returns the links whose size each evaluation must measure. Without <paramref name="sides"/>, equalities are absolute.
    /// </summary>
    public int[] Add(Formula formula, Syntax.Comparison chain, Term[]? sides, bool[] isCheap, string? name)
    {
        Constraint[] links = [.. chain.Operators.Select((symbol, i) =>
            new Constraint(name is null ? LinkText(formula.Source, chain, i) : name + Suffix(chain, i), symbol.Text == "==")
            {
                IsPrechecked = isCheap[i],
            })];
        var (count, length) = (_constraints.Count, links.Sum(link => link.Name.Length));
        if (!scope.Walk(Count, formula.Tokens) || !scope.Walk(Name, formula.Tokens))
        {
            throw Error("This constraint is too long to repeat so often. Move its sides to [let].");
        }

        return [.. Enumerable.Range(0, links.Length).Where(link => links[link].HasMeasuredSize)];

        double? SizeOf(int link) => sides is not null && links[link].IsEquality ? EqualitySize.Known(sides[link], sides[link + 1]) : 1;

        InputException Error(string message) => formula.Source.Error(chain.At, message);

        void Count()
        {
            if ((count += links.Length) > Ceilings.Constraints)
            {
                throw Error($"The problem has more than {Ceilings.Constraints:N0} constraints.");
            }

            for (var link = 0; link < links.Length; link++)
            {
                links[link] = SizeOf(link) is null ? links[link] with { HasMeasuredSize = true } : links[link];
            }
        }

        void Name()
        {
            var position = scope.Position;
            if ((_nameLength += length + ((long)links.Length * position.Length)) > Ceilings.ConstraintText)
            {
                throw Error($"The constraints' names have more than {Ceilings.ConstraintText:N0} characters. Move their sides to [let].");
            }

            _constraints.AddRange(links.Select((link, i) => link with { Name = link.Name + position, Size = SizeOf(i) ?? 1 }));
        }
    }

    private static string Suffix(Syntax.Comparison chain, int link) => chain.Operators switch
    {
        [_] => "",
        [{ Text: "<=" }, { Text: "<=" }] => link == 0 ? ", lower" : ", upper",
        [{ Text: ">=" }, { Text: ">=" }] => link == 0 ? ", upper" : ", lower",
        _ => FormattableString.Invariant($", part {link + 1}"),
    };

    // One comparison of a chain, on one line.
    private static string LinkText(FormulaText text, Syntax.Comparison chain, int link)
    {
        var start = link == 0 ? chain.At : chain.Operators[link - 1].At + chain.Operators[link - 1].Text.Length;
        var end = link + 1 < chain.Operators.Count ? chain.Operators[link + 1].At : chain.End;
        return string.Join(' ', text.Text[start..end].Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));
    }
}
