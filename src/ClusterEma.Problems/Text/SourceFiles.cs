using System.Collections.Immutable;

namespace ClusterEma.Problems.Text;

/// <summary>The texts that a problem needs beside its own, by name. Two sets are equal when their names and texts are.</summary>
internal sealed class SourceFiles(IEnumerable<KeyValuePair<string, string>> texts) : IEquatable<SourceFiles>
{
    public static SourceFiles None { get; } = new([]);

    public ImmutableSortedDictionary<string, string> Texts { get; } = texts.ToImmutableSortedDictionary(StringComparer.Ordinal);

    public bool IsEmpty => Texts.IsEmpty;

    public string this[string name] => Texts.GetValueOrDefault(name) ?? throw new InputException($"The problem came without {name}.");

    public bool Equals(SourceFiles? other) => other is not null && Texts.SequenceEqual(other.Texts);

    public override bool Equals(object? obj) => Equals(obj as SourceFiles);

    public override int GetHashCode() => Texts.Aggregate(0, (hash, file) => HashCode.Combine(hash, file.Key, file.Value.Length));
}
