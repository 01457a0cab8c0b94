namespace EdgeSmoothing.Noise;

/// <summary>
/// Clean print lies on a ground of exactly one value, the image's darkest or brightest. So do a few photons on black, and noisy
/// print on burnt-out paper. The networks can mix these up, and the print would be ruined. But noise leaves single pixels
/// standing on the ground, and print hardly does.
/// </summary>
internal static class Print
{
    /// <summary>
    /// Of the cells that hold anything, this share must be flat, and this share of their samples on the ground.
    /// </summary>
    private const double LeastFlat = 0.85, LeastGround = 0.35;

    /// <summary>The limit of <see cref="ShareAlone"/>. The dots of small print make up about a hundredth.</summary>
    private const double MostAlone = 0.02;

    private const int MostSamples = 1 << 18;

    [MethodImpl(Jit.Hot)]
    public static bool IsClean(Raster image, CellSurvey survey)
    {
        (int cells, int flat, double ground) = (0, 0, 0);
        for (int cell = 0; cell < survey.Weights.Length; cell++)
        {
            if (survey.Readings[cell][CellReading.Repeats] < 0.999f)
            {
                (cells, flat) = (cells + 1, flat + (survey.IsFlat(cell) ? 1 : 0));
                ground += survey.ClippedShare(cell, image.Channels);
            }
        }

        return flat >= LeastFlat * cells && ground >= LeastGround * cells && ShareAlone(image) < MostAlone;
    }

    /// <summary>Among the pixels that differ from their left neighbour, the share whose four neighbours are all equal.</summary>
    [MethodImpl(Jit.Hot)]
    private static double ShareAlone(Raster image)
    {
        (long differing, long alone) = (0, 0);
        for (long line = 0; line < (long)image.Height * image.Depth; line += (image.Size.Count / MostSamples) | 1)
        {
            (int y, int z) = ((int)(line % image.Height), (int)(line / image.Height));
            Span<float> above = image.MirroredRow(0, y - 1, z), row = image.Row(0, y, z), below = image.MirroredRow(0, y + 1, z);
            for (int x = 1; x < row.Length - 1; x++)
            {
                float left = row[x - 1];
                differing += row[x] != left ? 1 : 0;
                alone += row[x] != left && row[x + 1] == left && above[x] == left && below[x] == left ? 1 : 0;
            }
        }

        return (double)alone / Math.Max(1, differing);
    }
}
