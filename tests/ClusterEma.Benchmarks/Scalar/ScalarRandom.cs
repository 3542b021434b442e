using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterEma.Kernels;

namespace ClusterEma.Benchmarks.Scalar;

/// <summary>One stream of xoshiro256+, the generator that the kernels run eight of.</summary>
internal struct ScalarRandom(ulong seed)
{
    private ulong _a = Generator.Derive(seed, 0), _b = Generator.Derive(seed, 1);
    private ulong _c = Generator.Derive(seed, 2), _d = Generator.Derive(seed, 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform()
    {
        var (bits, c, d) = (_a + _d, _c ^ _a, _d ^ _b);
        (_a, _b, _c, _d) = (_a ^ d, _b ^ c, c ^ (_b << 17), BitOperations.RotateLeft(d, 45));
        return Generator.ToUniform(bits);
    }

    public int Below(int count) => (int)(Uniform() * count);
}
