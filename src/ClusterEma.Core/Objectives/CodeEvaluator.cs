using ClusterEma.Model;

namespace ClusterEma.Objectives;

/// <summary>Calls the delegates of a problem stated in code. Disposing it, as the end of a run does, cancels their token.</summary>
internal sealed class CodeEvaluator : Evaluator
{
    private readonly SearchSpace _space;
    private readonly Objective _objective;
    private readonly Rule[] _rules;
    private readonly CancellationTokenSource _stopping = new();
    private readonly CancellationToken _stop;

    public CodeEvaluator(SearchSpace space, Objective objective, Rule[] rules)
    {
        (_space, _objective, _rules, _stop) = (space, objective, rules, _stopping.Token);
        if (objective == Objective.External)
        {
            throw new InputException("The problem's objective is external, so only AskTell can search it.");
        }
    }

    public override void Evaluate(in Points points, in Outputs outputs)
    {
        if (_objective.OfPoint is not { } ofPoint)
        {
            EvaluateWhole(points, outputs);
            return;
        }

        for (var i = 0; i < points.Count; i++)
        {
            var point = new Candidate(_space, points[i].ToArray());
            Response? response;
            try
            {
                response = ofPoint(point, _stop);
            }
            catch (Exception error)
            {
                response = Response.Failed(error);
            }

            Rule.Record(_rules, point, response ?? Missing(), outputs, i);
        }
    }

    public override void Dispose()
    {
        // The user's callbacks run on another thread than the engine's.
        if (!_stop.IsCancellationRequested)
        {
            _ = _stopping.CancelAsync().ContinueWith(_ => _stopping.Dispose(), TaskScheduler.Default);
        }

        base.Dispose();
    }

    private static Response Missing() => Response.Failed(new InputException("The objective gave null in place of a response."));

    private void EvaluateWhole(in Points points, in Outputs outputs)
    {
        var batch = new Candidate[points.Count];
        for (var i = 0; i < batch.Length; i++)
        {
            batch[i] = new Candidate(_space, points[i].ToArray());
        }

        Response?[] responses;
        try
        {
            responses = [.. _objective.OfBatch!([.. batch], _stop)];
            if (responses.Length != batch.Length)
            {
                throw new InputException($"The objective gave {responses.Length} values for a batch of {batch.Length} points.");
            }
        }
        catch (Exception error)
        {
            responses = [.. Enumerable.Repeat(Response.Failed(error), batch.Length)];
        }

        for (var i = 0; i < batch.Length; i++)
        {
            Rule.Record(_rules, batch[i], responses[i] ?? Missing(), outputs, i);
        }
    }
}
