namespace EdgeSmoothing.Imaging;

/// <summary>
/// Recognises a volume whose surroundings were set to 0, as skull stripping does: solid measurements in solid zeros. A few
/// photons in the dark are not solid, and a drawn shape on black holds no measurements.
/// </summary>
internal static class ZeroMask
{
    private const int MostSamples = 1 << 19;

    /// <summary>The least shares: of zeros among all samples, and of those with a zero before them among the zeros.</summary>
    private const double LeastZeros = 0.01, LeastInRuns = 0.85;

    /// <summary>
    /// Of the other samples, at most so many may stand alone, and at least so many must differ from the one before.
    /// </summary>
    private const double MostAlone = 0.02, LeastVaried = 0.5;

    /// <summary>The least number of those, which a lone point or a small drawing does not reach.</summary>
    private const int FewestVaried = 200;

    [MethodImpl(Jit.Hot)]
    public static bool IsIn(Raster volume)
    {
        (long zeros, long inRuns, long others, long alone, long varied, long atEnds) = (0, 0, 0, 0, 0, 0);
        long lines = volume.Channels == 1 ? (long)volume.Height * volume.Depth : 0, step = (volume.Size.Count / MostSamples) | 1;
        for (long line = 0; line < lines; line += step)
        {
            Span<float> row = volume.Row(0, (int)(line % volume.Height), (int)(line / volume.Height));
            atEnds += row[0] == 0 || row[^1] == 0 ? 1 : 0;
            for (int x = 1; x < row.Length - 1; x++)
            {
                if (row[x] == 0)
                {
                    (zeros, inRuns) = (zeros + 1, inRuns + (row[x - 1] == 0 ? 1 : 0));
                }
                else
                {
                    (others, alone) = (others + 1, alone + (row[x - 1] == 0 && row[x + 1] == 0 ? 1 : 0));
                    varied += row[x - 1] != 0 && row[x - 1] != row[x] ? 1 : 0;
                }
            }
        }

        return atEnds > 0 && zeros >= LeastZeros * (zeros + others) && inRuns >= LeastInRuns * zeros
            && alone <= MostAlone * others && varied >= Math.Max(FewestVaried, LeastVaried * others);
    }
}
