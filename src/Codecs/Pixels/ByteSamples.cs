using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Codecs;

/// <summary>The common case of unsigned bytes that lie a step apart, four at a time for grey and for RGB.</summary>
internal static class ByteSamples
{
    private const int Lanes = 4, Bytes = 16;

    /// <summary>Adding this to a sample leaves it, rounded, in the lowest bits.</summary>
    private const float Rounder = 1 << 23;

    [MethodImpl(Jit.Hot)]
    public static void Unpack(ReadOnlySpan<byte> row, int step, Span<float> target)
    {
        int x = step == 1 ? Unpack<Constant.One>(row, target) : step == 3 ? Unpack<Constant.Three>(row, target) : 0;
        for (int i = x * step; x < target.Length; x++, i += step)
        {
            target[x] = row[i];
        }
    }

    /// <summary>Rounds and clips. NaN becomes 0.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Pack(ReadOnlySpan<float> samples, Span<byte> row, int step, float ceiling)
    {
        int x = step == 1
            ? Pack<Constant.One>(samples, row, ceiling)
            : step == 3 ? Pack<Constant.Three>(samples, row, ceiling) : 0;
        for (int i = x * step; x < samples.Length; x++, i += step)
        {
            float sample = samples[x];
            row[i] = (byte)BitConverter.SingleToInt32Bits((sample >= ceiling ? ceiling : sample >= 0 ? sample : 0) + Rounder);
        }
    }

    /// <summary>Returns how many samples it did.</summary>
    [MethodImpl(Jit.Hot)]
    private static int Unpack<TStep>(ReadOnlySpan<byte> row, Span<float> target)
        where TStep : struct, IConstant
    {
        const byte None = 0xFF;
        int x = 0;
        for (; x + Lanes <= target.Length && (x * TStep.Value) + Bytes <= row.Length; x += Lanes)
        {
            var bytes = Vector128.Create(row[(x * TStep.Value)..]);
            Vector128<byte> spread = TStep.Value == 1
                ? Vector128.Shuffle(
                    bytes, Vector128.Create(0, None, None, None, 1, None, None, None, 2, None, None, None, 3, None, None, None))
                : Vector128.Shuffle(
                    bytes, Vector128.Create(0, None, None, None, 3, None, None, None, 6, None, None, None, 9, None, None, None));
            Vector128.ConvertToSingle(spread.AsInt32()).CopyTo(target[x..]);
        }

        return x;
    }

    [MethodImpl(Jit.Hot)]
    private static int Pack<TStep>(ReadOnlySpan<float> samples, Span<byte> row, float ceiling)
        where TStep : struct, IConstant
    {
        int x = 0;
        for (; x + Lanes <= samples.Length; x += Lanes)
        {
            var four = Vector128.Create(samples[x..]);
            four &= Vector128.GreaterThan(four, Vector128<float>.Zero);
            four = Vector128.ConditionalSelect(
                Vector128.LessThan(four, Vector128.Create(ceiling)), four, Vector128.Create(ceiling));
            Vector128<byte> rounded = (four + Vector128.Create(Rounder)).AsByte();
            Span<byte> bytes = row.Slice(x * TStep.Value, (3 * TStep.Value) + 1);
            (bytes[0], bytes[TStep.Value], bytes[2 * TStep.Value], bytes[3 * TStep.Value]) =
                (rounded[0], rounded[4], rounded[8], rounded[12]);
        }

        return x;
    }
}
