namespace EdgeSmoothing.Imaging;

/// <summary>The border rule: the image is mirrored, edge pixel repeated (c b a | a b c | c b a), as often as needed.</summary>
internal static class Border
{
    [MethodImpl(Jit.Inline)]
    public static int Mirror(int index, int length)
    {
        if ((uint)index < (uint)length)
        {
            return index;
        }

        long period = 2L * length;
        long folded = ((index % period) + period) % period;
        return (int)(folded < length ? folded : period - 1 - folded);
    }

    [MethodImpl(Jit.Inline)]
    public static Span<float> MirroredRow(this Raster source, int channel, int y, int z) =>
        source.Row(channel, Mirror(y, source.Height), Mirror(z, source.Depth));

    /// <summary>Fills <paramref name="target"/> from the mirrored row, beginning at column <paramref name="start"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public static void CopyRow(ReadOnlySpan<float> row, int start, Span<float> target)
    {
        int insideFrom = Math.Clamp(-start, 0, target.Length);
        int insideTo = Math.Clamp(row.Length - start, insideFrom, target.Length);
        if (insideTo > insideFrom)
        {
            row[(start + insideFrom)..(start + insideTo)].CopyTo(target[insideFrom..]);
        }

        for (int i = 0; i < insideFrom; i++)
        {
            target[i] = row[Mirror(start + i, row.Length)];
        }

        for (int i = insideTo; i < target.Length; i++)
        {
            target[i] = row[Mirror(start + i, row.Length)];
        }
    }
}
