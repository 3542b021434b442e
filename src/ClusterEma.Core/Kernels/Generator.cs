using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEma.State;

namespace ClusterEma.Kernels;

/// <summary>
/// Random numbers from xoshiro256 (Blackman and Vigna 2021): one stream for single numbers, and eight more for the vector kernels.
/// </summary>
internal sealed class Generator
{
    /// <summary>A kernel copies this to a local, so that it stays in registers, and writes it back.</summary>
    internal LaneGenerator Wide;

    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _s0, _s1, _s2, _s3;

    public Generator(ulong seed)
    {
        Span<ulong> words = stackalloc ulong[4 + (4 * Lanes.Width)];
        for (var i = 0; i < words.Length; i++)
        {
            words[i] = Derive(seed, (ulong)i);
        }

        (_s0, _s1, _s2, _s3) = (words[0], words[1], words[2], words[3]);
        Wide = MemoryMarshal.Read<LaneGenerator>(MemoryMarshal.AsBytes(words[4..]));
    }

    /// <summary>An unrelated seed for each <paramref name="index"/>: that output of SplitMix64.</summary>
    public static ulong Derive(ulong seed, ulong index)
    {
        var z = seed + ((index + 1) * GoldenGamma);
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Maps 64 random bits to [0, 1).</summary>
    public static double ToUniform(ulong bits) => (long)(bits >> 11) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits()
    {
        var (s0, s1, s2, s3) = (_s0, _s1, _s2 ^ _s0, _s3 ^ _s1);
        var bits = BitOperations.RotateLeft(s0 + _s3, 23) + s0;
        (_s0, _s1, _s2, _s3) = (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), BitOperations.RotateLeft(s3, 45));
        return bits;
    }

    /// <summary>Uniform in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ToUniform(Bits());

    /// <summary>Uniform in 0 … <paramref name="count"/> − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => (int)Math.BigMul(Bits(), (ulong)count, out _);

    /// <summary>Like <see cref="Below"/>, but not <paramref name="taken"/> unless there is no other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BelowExcept(int count, int taken)
    {
        var drawn = Below(count - 1);
        return count == 1 ? 0 : drawn + (drawn >= taken ? 1 : 0);
    }

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        while (true)
        {
            var (u, v) = ((2 * Uniform()) - 1, (2 * Uniform()) - 1);
            var square = (u * u) + (v * v);
            if (square is > 0 and < 1)
            {
                return u * Math.Sqrt(-2 * Math.Log(square) / square);
            }
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _s0);
        archive.Value(ref _s1);
        archive.Value(ref _s2);
        archive.Value(ref _s3);
        archive.Value(ref Wide);
    }
}

/// <summary>Eight xoshiro256+ streams side by side.</summary>
internal struct LaneGenerator
{
    private Vector512<ulong> _s0, _s1, _s2, _s3;

    /// <summary>Uniform in [0, 1), from the upper 52 bits: the lowest bits of xoshiro256+ are weak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Uniform()
    {
        var bits = _s0 + _s3;
        var shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = (_s3 << 45) | (_s3 >>> 19);
        return ((bits >>> 12) | Vector512<double>.One.AsUInt64()).AsDouble() - Vector512<double>.One;
    }
}
