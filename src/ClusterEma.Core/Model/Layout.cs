using System.Collections.Frozen;
using ClusterEma.Input;

namespace ClusterEma.Model;

/// <summary>Where each variable's numbers lie among a point's values.</summary>
internal sealed class Layout
{
    private readonly string[] _names;
    private readonly FrozenDictionary<string, Place> _places;

    public Layout(IEnumerable<(string Name, IReadOnlyList<int> Shape, int Count)> variables)
    {
        var places = new List<(string Name, Place Place)>();
        foreach (var (name, shape, count) in variables)
        {
            places.Add((name, new Place(places.Count, places.Count == 0 ? 0 : places[^1].Place.End, count, shape)));
        }

        _names = [.. places.Select(entry => entry.Name)];
        _places = places.ToFrozenDictionary(entry => entry.Name, entry => entry.Place, StringComparer.Ordinal);
    }

    public static InputException NoLabels(string name) => new($"Variable '{name}' is not a choice between labels.");

    public Place Find(string name) => _places.TryGetValue(name, out var place)
        ? place
        : throw new InputException($"There is no variable '{name}'.{Spelling.HintOrList(name, _names)}");

    public Place FindSingle(string name) => Find(name) is { Shape: [] } place
        ? place
        : throw new InputException($"Variable '{name}' is a vector; read it with Vector(\"{name}\").");

    internal readonly record struct Place(int Variable, int First, int Count, IReadOnlyList<int> Shape)
    {
        public int End => First + Count;
    }
}
