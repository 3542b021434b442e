using ClusterEma.Model;

namespace ClusterEma.Objectives;

/// <summary>A constraint stated in code. Without a <paramref name="Measure"/> it limits the response's output of its name.</summary>
internal sealed record Rule(string Name, Func<Candidate, double>? Measure, Limit Limit)
{
    /// <summary>Fills in the constraints that need no response.</summary>
    public static void MeasureAll(Rule[] rules, Candidate point, Span<double> constraints)
    {
        for (var i = 0; i < rules.Length; i++)
        {
            constraints[i] = rules[i].Measure is { } measure ? rules[i].Limit.Excess(measure(point)) : constraints[i];
        }
    }

    /// <summary>Fills one row of outputs. What a constraint throws fails the point, as what the objective throws does.</summary>
    public static void Record(Rule[] rules, Candidate point, Response response, in Outputs outputs, int row)
    {
        if (response.Failure is { } failure)
        {
            outputs.Fail(row, failure);
            return;
        }

        outputs.Row(row).Fill(response.Value);
        outputs.Named(row) = response.Named;
        try
        {
            response.CheckAgainst(outputs.Layout);
            response.Further.AsSpan(0, Math.Min(response.Further.Length, outputs.Layout.Objectives - 1)).CopyTo(outputs.AfterValue(row));
            outputs.Residuals(row).Fill(double.NaN);
            response.Residuals.AsSpan(0, response.Residuals is null ? 0 : outputs.Layout.Residuals).CopyTo(outputs.Residuals(row));
            for (var i = 0; i < rules.Length && double.IsFinite(response.Value); i++)
            {
                var (name, measure, limit) = rules[i];
                outputs.Constraints(row)[i] = limit.Excess(measure is null ? response[name] : measure(point));
            }
        }
        catch (Exception error)
        {
            outputs.Fail(row, error);
        }
    }
}
