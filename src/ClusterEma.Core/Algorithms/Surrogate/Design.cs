using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>The points of a model's first fit. Each method writes rows of the batch, and returns how many it then has.</summary>
internal sealed class Design(Rows batch, Proposer proposer, Generator random)
{
    private const int MostDraws = 100;

    /// <summary>
    /// A Latin hypercube, in which each variable takes a value in each of as many equal parts of its range as there are points. A point
    /// that is of no use is drawn again, and left out if that does not help.
    /// </summary>
    public int Cover(Box box, int size)
    {
        for (var i = 0; i < box.Dimension; i++)
        {
            for (var row = 0; row < size; row++)
            {
                var other = random.Below(row + 1);
                batch[row][i] = batch[other][i];
                batch[other][i] = box.Clamp(i, box.Lower[i] + ((row + random.Uniform()) / size * box.Width(i)));
            }
        }

        var count = 0;
        for (var row = 0; row < size; row++)
        {
            batch[row].CopyTo(batch[count]);
            var isOfUse = proposer.Admit(batch[count], batch, count);
            for (var draw = 0; !isOfUse && draw < MostDraws; draw++)
            {
                Moves.Scatter(batch[count], box.Lower, box.Upper, random);
                isOfUse = proposer.Admit(batch[count], batch, count);
            }

            count += isOfUse ? 1 : 0;
        }

        return count;
    }

    /// <summary>Adds points of so many orders of magnitude, from the smallest to that of the bounds.</summary>
    public int AddMagnitudes(Box box, int count, int levels)
    {
        for (var level = 0; level < levels; level++)
        {
            batch.Scatter(count, random);
            Magnitudes.Scatter(box, (level + random.Uniform()) / levels, batch[count], random);
            count += proposer.Admit(batch[count], batch, count) ? 1 : 0;
        }

        return count;
    }
}
