using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>The best distinct points that an island has seen, best first. They are who emigrates, whatever the algorithm.</summary>
internal sealed class Elite(int capacity)
{
    private readonly List<Member> _members = [];

    public Fitness Best { get; private set; } = Fitness.Failed;

    /// <summary>Empty while there is none, and good until the next offer.</summary>
    public ReadOnlySpan<double> BestPoint => _members.Count > 0 ? _members[0].Point : [];

    /// <summary>What a point has to beat to enter.</summary>
    public Fitness Threshold { get; private set; } = Fitness.Failed;

    public static Elite Of(int capacity, IEnumerable<Evaluated> points)
    {
        var elite = new Elite(capacity);
        elite.Replace([.. points]);
        return elite;
    }

    public void Offer(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, Fitness fitness, OutputValues? named = null)
    {
        if (!fitness.Beats(Threshold))
        {
            return;
        }

        var place = 0;
        for (; place < _members.Count && !fitness.Beats(_members[place].Fitness); place++)
        {
            if (fitness == _members[place].Fitness && point.SequenceEqual(_members[place].Point))
            {
                return;
            }
        }

        // The arrays of the point that drops out are used again, so that nothing is allocated.
        var entry = _members.Count < capacity ? new Member(new double[point.Length], new double[outputs.Length]) : _members[^1];
        _members.Remove(entry);
        point.CopyTo(entry.Point);
        outputs.CopyTo(entry.Outputs);
        (entry.Fitness, entry.Named) = (fitness, named);
        _members.Insert(place, entry);
        Best = _members[0].Fitness;
        Threshold = _members.Count < capacity ? Fitness.Failed : _members[^1].Fitness;
    }

    public Evaluated[] Top(int count) =>
        [.. View().Take(count).Select(entry => entry with { Point = [.. entry.Point], Outputs = [.. entry.Outputs] })];

    /// <summary>The points without a copy, good until the next offer.</summary>
    public List<Evaluated> View() =>
        _members.ConvertAll(entry => new Evaluated(entry.Point, entry.Outputs, entry.Fitness) { Named = entry.Named });

    public void Replace(List<Evaluated> points)
    {
        _members.Clear();
        Best = Threshold = Fitness.Failed;
        points.ForEach(point => Offer(point.Point, point.Outputs, point.Fitness, point.Named));
    }

    public void Persist(Archive archive)
    {
        var points = View();
        archive.Items(points, Evaluated.Persist);
        if (archive.IsRestoring)
        {
            Replace(points);
        }
    }

    private sealed class Member(double[] point, double[] outputs)
    {
        public double[] Point => point;

        public double[] Outputs => outputs;

        public Fitness Fitness { get; set; }

        public OutputValues? Named { get; set; }
    }
}
