using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>The best distinct points that an island has seen, best first. They are who emigrates, whatever the algorithm.</summary>
internal sealed class Elite(int capacity)
{
    private readonly List<Seat> _seats = [];

    public Fitness Best => _seats.Count > 0 ? _seats[0].Fitness : Fitness.Failed;

    /// <summary>What a point has to beat to enter.</summary>
    public Fitness Threshold { get; private set; } = Fitness.Failed;

    public void Offer(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, Fitness fitness)
    {
        if (!fitness.Beats(Threshold))
        {
            return;
        }

        var place = 0;
        for (; place < _seats.Count && !fitness.Beats(_seats[place].Fitness); place++)
        {
            if (fitness == _seats[place].Fitness && point.SequenceEqual(_seats[place].Point))
            {
                return;
            }
        }

        // The seat of whoever drops out is used again, so that nothing is allocated.
        var seat = _seats.Count < capacity ? new Seat(new double[point.Length], new double[outputs.Length]) : _seats[^1];
        _seats.Remove(seat);
        point.CopyTo(seat.Point);
        outputs.CopyTo(seat.Outputs);
        seat.Fitness = fitness;
        _seats.Insert(place, seat);
        Threshold = _seats.Count < capacity ? Fitness.Failed : _seats[^1].Fitness;
    }

    public Evaluated[] Top(int count) =>
        [.. _seats.Take(count).Select(seat => new Evaluated([.. seat.Point], [.. seat.Outputs], seat.Fitness))];

    public void Persist(Archive archive)
    {
        var members = _seats.ConvertAll(seat => new Evaluated(seat.Point, seat.Outputs, seat.Fitness));
        archive.Items(members, Evaluated.Persist);
        if (archive.IsRestoring)
        {
            _seats.Clear();
            Threshold = Fitness.Failed;
            members.ForEach(member => Offer(member.Point, member.Outputs, member.Fitness));
        }
    }

    private sealed class Seat(double[] point, double[] outputs)
    {
        public double[] Point => point;

        public double[] Outputs => outputs;

        public Fitness Fitness { get; set; }
    }
}
