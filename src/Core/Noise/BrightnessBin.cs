namespace EdgeSmoothing.Noise;

/// <summary>The flattest blocks of about one brightness, from any of the image's own channels.</summary>
/// <param name="Brightness">Their mean, in levels.</param>
/// <param name="Highest">Their variance in the highest frequencies: the white noise.</param>
/// <param name="Rest">Their variance in all other frequencies.</param>
internal readonly record struct BrightnessBin(double Brightness, double Highest, double Rest, int Count)
{
    private const int Bins = 10;
    private const int FewestBlocks = 4;
    private const double FlatShare = 0.25;

    /// <summary>The share of a block's coefficients that lie outside its highest frequencies.</summary>
    private const double RestShare = 0.65;

    /// <summary>Correlated noise has little in the highest frequencies, so it is read from the others.</summary>
    public double Sigma(double correlation) => Math.Sqrt(Highest + (correlation * RestShare * (Rest - Highest)));

    /// <summary>Darkest first. Bins are even in the root of brightness, since photon noise changes fastest in the dark.</summary>
    [MethodImpl(Jit.Hot)]
    public static List<BrightnessBin> Of(IReadOnlyList<BlockReading> blocks, double darkest)
    {
        double brightest = darkest;
        foreach (BlockReading block in blocks)
        {
            foreach (float mean in block.Means)
            {
                brightest = Math.Max(brightest, mean);
            }
        }

        List<(float Mean, BandEnergy Bands)>[] members =
            [.. Enumerable.Range(0, Bins).Select(_ => new List<(float, BandEnergy)>())];
        foreach (BlockReading block in brightest > darkest ? blocks : [])
        {
            for (int channel = 0; channel < block.Means.Length; channel++)
            {
                double place = Math.Sqrt(Math.Max(0, block.Means[channel] - darkest) / (brightest - darkest));
                members[Math.Min(Bins - 1, (int)(place * Bins))].Add(
                    (block.Means[channel], block.Bands[^(block.Means.Length - channel)]));
            }
        }

        return [.. members.Where(bin => bin.Count >= 2 * FewestBlocks).Select(Summarize)];
    }

    /// <summary>Blocks are chosen by some frequencies and read in the others, which leaves white noise unbiased.</summary>
    [MethodImpl(Jit.Hot)]
    private static BrightnessBin Summarize(List<(float Mean, BandEnergy Bands)> blocks)
    {
        var rests = new float[blocks.Count];
        for (int i = 0; i < rests.Length; i++)
        {
            rests[i] = blocks[i].Bands.Rest;
        }

        float limit = QuickSelect.Place(rests, Math.Max(FewestBlocks, (int)(FlatShare * rests.Length)) - 1);
        (double brightness, double highest, double rest, int count) = (0, 0, 0, 0);
        foreach ((float mean, BandEnergy bands) in blocks)
        {
            if (bands.Rest <= limit)
            {
                (brightness, highest, rest, count) = (brightness + mean, highest + bands.Highest, rest + bands.Rest, count + 1);
            }
        }

        return new(brightness / count, highest / count, rest / count, count);
    }
}
