using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Baselines;

/// <summary>Some members that evolve by themselves between two shuffles: step 4 in section 4 of Salim et al. 2024.</summary>
internal sealed class Complex
{
    private readonly Box _box;
    private readonly Rows _members;
    private readonly Comparison<int> _order;
    private readonly int[] _own;
    private readonly int[] _parents;
    private readonly bool[] _drawn;
    private readonly long _offspring;
    private readonly long _quota;
    private long _born;
    private Attempt _attempt;

    public Complex(AlgorithmSetup setup, Rows members, Comparison<int> order, int size)
    {
        (_box, _members, _order, _own, _drawn) = (setup.Box, members, order, new int[size], new bool[size]);

        // Duan's complexes have 2n + 1 members, of which n + 1 are parents, and take as many steps as they have members.
        var (parents, steps) = ((int)setup.Settings["parents"], (long)setup.Settings["steps"]);
        _parents = new int[Math.Clamp(parents > 0 ? parents : Math.Min(_box.Dimension + 1, (size + 1) / 2), 2, size)];
        _offspring = (long)setup.Settings["offspring"];
        _born = _quota = _offspring * (steps > 0 ? steps : size);
    }

    private enum Attempt
    {
        Reflection,
        Contraction,
        Anywhere,
    }

    public bool AwaitsShuffle => _born == _quota;

    /// <summary>Place i of m, counted from 0, with probability 2(m − i) / (m(m + 1)).</summary>
    public static int Triangular(Generator random, int count)
    {
        var place = random.Below(count);
        return random.Below(count + 1) > place ? place : count - 1 - place;
    }

    /// <summary>Step 3: takes every <paramref name="stride"/>th member of the ranking.</summary>
    public void Deal(ReadOnlySpan<int> ranking, int stride)
    {
        for (var i = 0; i < _own.Length; i++)
        {
            _own[i] = ranking[i * stride];
        }

        _born = 0;
    }

    public void Propose(Span<double> trial, Generator random)
    {
        if (_attempt == Attempt.Anywhere)
        {
            // Step 4e.
            Moves.Scatter(trial, _box.Lower, _box.Upper, random);
            return;
        }

        if (_attempt == Attempt.Reflection)
        {
            if (_born % _offspring == 0)
            {
                DrawParents(random);
            }

            _parents.AsSpan().Sort(_order);
        }

        trial.Clear();
        foreach (var parent in _parents.AsSpan(..^1))
        {
            Algebra.Mix(trial, 1, 1.0 / (_parents.Length - 1), _members[parent]);
        }

        // Step 4b is 2·mean − worst, and step 4c is (mean + worst) / 2.
        Moves.Blend(trial, trial, _members[_parents[^1]], _attempt == Attempt.Reflection ? 2 : 0.5, _box.Lower, _box.Upper, random);
    }

    public void Learn(ReadOnlySpan<double> trial, Fitness fitness)
    {
        if (_attempt == Attempt.Anywhere || fitness.Beats(_members.Fitness[_parents[^1]]))
        {
            _members.Set(_parents[^1], trial, fitness);
            (_attempt, _born) = (Attempt.Reflection, _born + 1);
        }
        else
        {
            _attempt++;
        }
    }

    /// <summary>A migrant has taken this member's place, so an attempt to replace the member must not go on.</summary>
    public void Spare(int member) => _attempt = member == _parents[^1] ? Attempt.Reflection : _attempt;

    public void Persist(Archive archive)
    {
        archive.Values<int>(_own);
        archive.Values<int>(_parents);
        archive.Value(ref _born);
        archive.Value(ref _attempt);
    }

    // Step 4a.
    private void DrawParents(Generator random)
    {
        _own.AsSpan().Sort(_order);
        Array.Clear(_drawn);
        for (var count = 0; count < _parents.Length;)
        {
            var place = Triangular(random, _own.Length);
            if (!_drawn[place])
            {
                (_drawn[place], _parents[count++]) = (true, _own[place]);
            }
        }
    }
}
