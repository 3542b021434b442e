namespace ClusterEma.Fronts;

/// <summary>Chooses among the points of a front. Each method gives places in the list of their costs.</summary>
internal static class Selection
{
    // The part of its range by which the best point in an objective must lead all others, to be chosen for that alone.
    private const double ClearLead = 1e-6;

    /// <summary>So many that keep the best in each objective and as much hypervolume as they can, by their first cost.</summary>
    public static int[] Subset(IReadOnlyList<double[]> costs, int size)
    {
        var order = Enumerable.Range(0, costs.Count).OrderBy(i => costs[i][0]).ToArray();
        if (costs.Count <= size || costs[0].Length == 2)
        {
            return Thinned(order, (i, j) => costs[i][j], size);
        }

        var (scale, whole) = (Scale.Of(costs), Scale.Of(costs, withTails: true));
        double[][] scaled = [.. costs.Select(scale.Apply)];
        var ends = Enumerable.Range(0, costs[0].Length).Select(j => End(scaled, j, scale)).Distinct().Take(size).ToHashSet();

        // What lies far out may be strays or a true long tail. Hypervolume in both boxes keeps the middle fine and the tail covered.
        Scale[] boxes = whole.Range.SequenceEqual(scale.Range) ? [scale] : [scale, whole];
        return Array.FindAll(order, Gathered(Array.ConvertAll(boxes, box => costs.Select(box.Margins).ToArray()), ends, size).Contains);
    }

    /// <summary>
    /// The same for two objectives, given the points by their first cost. A point alone covers the rectangle between its neighbours,
    /// and the one with the smallest goes, again and again.
    /// </summary>
    public static int[] Thinned(int[] order, Func<int, int, double> cost, int size)
    {
        if (order.Length <= size)
        {
            return order;
        }

        double[] Scaled(int j) => (cost(order[^1], j) / 2) - (cost(order[0], j) / 2) is var range
            ? Array.ConvertAll(order, i => ((cost(i, j) / 2) - (cost(order[0], j) / 2)) / range)
            : [];

        var (xs, ys, areas) = (Scaled(0), Scaled(1), new double[order.Length]);
        int[] before = [.. Enumerable.Range(-1, order.Length)], after = [.. Enumerable.Range(1, order.Length)];
        var smallest = new PriorityQueue<int, double>(2 * order.Length);
        void Measure(int at)
        {
            if (at > 0 && at < order.Length - 1)
            {
                smallest.Enqueue(at, areas[at] = (xs[after[at]] - xs[at]) * (ys[at] - ys[before[at]]));
            }
        }

        Array.ForEach([.. after], Measure);
        for (var left = order.Length; left > size && smallest.TryDequeue(out var at, out var area);)
        {
            // An entry is stale once its point has a new neighbour, or has gone.
            if (area == areas[at])
            {
                (after[before[at]], before[after[at]], areas[at], left) = (after[at], before[at], -1, left - 1);
                Measure(before[at]);
                Measure(after[at]);
            }
        }

        return [.. order.Where((_, at) => areas[at] >= 0)];
    }

    /// <summary>The point whose largest shortfall from an objective's best is least, in parts of the objectives' ranges.</summary>
    public static int Balanced(IReadOnlyList<double[]> costs) =>
        costs.Select(Scale.Of(costs, withTails: true).Apply).Index().MinBy(point => (point.Item.Max(), point.Item.Sum())).Index;

    // Of the points that are as good as the best in one objective, the best in the others.
    private static int End(double[][] scaled, int objective, Scale scale)
    {
        // Where the range dwarfs a best value that is not 0, the lead is a part of that value.
        var size = Math.Abs(scale.Ideal[objective]) / scale.Range[objective];
        var (least, lead) = (scaled.Min(point => point[objective]), ClearLead * (size is > ClearLead and < 1 ? size : 1));
        return Enumerable.Range(0, scaled.Length).Where(i => scaled[i][objective] <= least + lead).MinBy(i => scaled[i].Sum());
    }

    // Each next point is the one that adds most, in all boxes together. A gain only falls as others are chosen, so most need not be
    // measured again. The margins are by box, then point, then objective.
    private static HashSet<int> Gathered(double[][][] margins, HashSet<int> chosen, int size)
    {
        var (rays, covered) = (Rays.Of(margins[0][0].Length), Array.ConvertAll(margins, _ => new double[Rays.Count]));
        double Gain(int point, bool takes) => margins.Zip(covered, (box, cones) => rays.Gain(box[point], cones, takes)).Sum();
        foreach (var end in chosen)
        {
            Gain(end, takes: true);
        }

        var waiting = new PriorityQueue<int, (double Loss, int Place)>(
            Enumerable.Range(0, margins[0].Length).Except(chosen).Select(i => (i, (double.NegativeInfinity, i))));
        while (chosen.Count < size)
        {
            var next = waiting.Dequeue();
            var loss = -Gain(next, takes: false);
            if (waiting.TryPeek(out _, out var rival) && rival.Loss < loss)
            {
                waiting.Enqueue(next, (loss, next));
                continue;
            }

            chosen.Add(next);
            Gain(next, takes: true);
        }

        return chosen;
    }
}
