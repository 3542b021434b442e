using System.Runtime.InteropServices;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

// The same search with points in flight. It fits its models to the values that have arrived, and chooses a few points at a time as if
// those in flight had the values that the models expect. It forgets what its models no longer need, so it can go on for any budget.
internal sealed partial class ModelSearch
{
    // One trust region gains little from more points in flight. A second one, which looks elsewhere, gains more.
    private const int MostOpen = 64;

    // The models are fitted so many times while a point is in flight.
    private const int FitsInFlight = 8;
    private const int MostAtOnce = MostOpen / FitsInFlight;

    private readonly List<OpenPoint> _open = [];

    // The steps that have ended since the models were last fitted: their observations, and why they were taken.
    private readonly List<int> _outcomes = [];
    private readonly List<PointKind> _kinds = [];
    private long _tickets;
    private int _handedOut;

    public override bool IsSteady => _setup.InFlight > 0;

    private int FewestForStep => (int)Math.Min(_features.Count + 2, Math.Max(2, _setup.Horizon.Evaluations / 4));

    public override long? AskOne(Span<double> point)
    {
        if (_handedOut == Asked.Count)
        {
            if (_open.Count >= MostOpen)
            {
                return null;
            }

            ProposeAhead();
        }

        Asked[_handedOut++].CopyTo(point);
        return _tickets++;
    }

    public override void TellOne(long ticket, Fitness fitness, ReadOnlySpan<double> outputs)
    {
        base.TellOne(ticket, fitness, outputs);
        var place = 0;
        while (!_open[place].TryTell(ticket, fitness, outputs))
        {
            place++;
        }

        if (_open[place] is { IsComplete: true } ended)
        {
            _open.RemoveAt(place);
            Observe(ended);
        }
    }

    private void ProposeAhead()
    {
        _chooser.Learn(CollectionsMarshal.AsSpan(_outcomes), CollectionsMarshal.AsSpan(_kinds), _open.Count + _outcomes.Count);
        _outcomes.Clear();
        _kinds.Clear();
        if (_stage == Stage.Step && !_known.IsNoisy && Region.IsSpent)
        {
            _open.FindAll(open => open.Kind != PointKind.NoiseCheck).ForEach(open => open.Kind = PointKind.Abandoned);
            _chooser.Begin();
            _stage = Stage.Cover;
        }

        Forget();
        for ((_count, _chooser.Averaging.Calls) = (0, 1); _count == 0; _stage += _count == 0 ? 1 : 0)
        {
            _count = _stage switch
            {
                Stage.Cover when _isExhausted => DrawAnywhere(),
                Stage.Cover => Region.Centre < 0 || _known.Count - Region.First < FewestForStep || _tickets == 0 ? Cover() : 0,
                Stage.Narrow => Narrow(),
                Stage.CheckNoise => CheckNoise(),
                _ => Choose(),
            };
        }

        var calls = _chooser.Averaging.Calls;
        for (var row = 0; row < _count; row++)
        {
            var kind = _stage switch { Stage.Step => _chooser.Kinds[row], Stage.CheckNoise => PointKind.NoiseCheck, _ => PointKind.Design };
            _open.Add(new OpenPoint(_tickets + (row * calls), [.. _batch[row * calls]], kind, calls, _setup.Limits.Layout));
        }

        _answer = _stage == Stage.Step && _known.IsNoisy ? Region.Centre : _answer;
        (_handedOut, _stage) = (0, _stage + (_stage is Stage.Narrow or Stage.CheckNoise ? 1 : 0));
    }

    // A design that found no point of use would find none the next time, and takes thousands of draws.
    private int DrawAnywhere()
    {
        _batch.Scatter(0, Random);
        return 1;
    }

    private int Choose()
    {
        foreach (var (row, open) in _open.Index())
        {
            open.Point.CopyTo(_batch[row]);
        }

        return _chooser.Choose(_batch, _open.Count, Math.Max(1, (_open.Count + 1) / FitsInFlight), Progress, Spent + SpentBeside);
    }

    private void Observe(OpenPoint ended)
    {
        if (ended.Kind == PointKind.NoiseCheck)
        {
            var row = ended.Outputs.Row(0);
            _known.IsNoisy |= NoiseCheck.Differ(_setup.Limits, _known.Outputs(_bestDesigned), row, _known.Outputs(_nextDesigned));
            _isChecked = !ended.Fitness[0].IsFailed;
            return;
        }

        // It would draw the new trust region's model towards the old optimum.
        if (ended.Kind == PointKind.Abandoned)
        {
            return;
        }

        var index = _chooser.Averaging.Observe(_known, ended.Point, ended.Fitness, ended.Outputs);
        _isExhausted &= index < 0;
        if (ended.Kind != PointKind.Design)
        {
            _outcomes.Add(index);
            _kinds.Add(ended.Kind);
        }
        else if (_stage == Stage.Cover && !_open.Exists(open => open.Kind == PointKind.NoiseCheck))
        {
            TakeDesigned(index);
        }
        else
        {
            Region.Consider(index);
        }
    }

    private void Forget()
    {
        if (!IsFull)
        {
            return;
        }

        var places = _known.Keep([.. _chooser.Needed().Take(_known.Capacity / 2), _bestDesigned, _nextDesigned, _answer]);
        int PlaceOf(int index) => index < 0 ? -1 : places[index];
        (_bestDesigned, _nextDesigned, _answer) = (PlaceOf(_bestDesigned), PlaceOf(_nextDesigned), PlaceOf(_answer));
        _chooser.Renumber(places);
    }

    private void PersistOpen(Archive archive)
    {
        archive.Value(ref _tickets);
        archive.Value(ref _handedOut);
        archive.List(_outcomes);
        archive.List(_kinds);
        archive.Items(_open, (each, saved) => OpenPoint.Persist(each, saved, _setup.Limits.Layout));
    }
}
