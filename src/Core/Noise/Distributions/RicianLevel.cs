namespace EdgeSmoothing.Noise;

/// <summary>
/// Finds the σ of <see cref="RicianNoise"/> in each cell, from the noise that the magnitudes show: σ² = variance / ξ(m/σ).
/// That is well-conditioned only in bright tissue. Dark tissue looks like air with more noise, so there the cells around decide.
/// </summary>
internal static class RicianLevel
{
    /// <summary>A cell may hold both air and tissue, so ξ is the mean over its squares of this side.</summary>
    private const int Side = 4, Across = NoiseMap.CellSize / Side;

    /// <summary>In tissue each round takes more than half the error away.</summary>
    private const int Rounds = 6;

    /// <summary>
    /// The deviation of air over its mean, and how much less of it the map may show in a cell that counts as dark.
    /// </summary>
    private const float AirSpread = 0.5227f, DarkSlack = 1.3f;

    /// <summary>A dark cell is air if its mean gives no more than this many times the σ around it.</summary>
    private const float AirSlack = 1.08f;

    /// <summary>What a dark cell counts for among the cells around.</summary>
    private const float DarkWeight = 1e-3f;

    /// <summary>
    /// For <see cref="HoldToAir"/>. Chance alone moves the mean of a cell of air by a median of 2.2%, or less in a volume.
    /// </summary>
    private const double FewestAir = 8, EvenScatter = 0.035, NearAir = 1.3;

    /// <summary>A coil's noise changes slowly, and the correction for bias magnifies every error in the map.</summary>
    private static readonly Extent Around = new(8, 8, 32), Final = new(0, 0, 16);

    public static NoiseMap Underlying(Raster image, NoiseMap shown, Work work)
    {
        Extent cells = shown.Cells;
        float[] sigmas = new float[cells.Count], weights = new float[cells.Count];
        Scheduler.ForEachRow(work, cells, (y, z) =>
        {
            for (int x = 0, cell = ((z * cells.Y) + y) * cells.X; x < cells.X; x++, cell++)
            {
                (sigmas[cell], weights[cell]) = Solve(image, new(x, y, z), shown.Sigmas.Values[cell]);
            }
        });

        HoldToAir(sigmas, weights, shown.Sigmas.Values);
        var around = new float[sigmas.Length];
        Rows.Multiply(around, sigmas, weights);
        Rows.Divide(around, Smooth(around, Around), Smooth(weights, Around));
        for (int cell = 0; cell < sigmas.Length; cell++)
        {
            sigmas[cell] = weights[cell] == DarkWeight && sigmas[cell] > AirSlack * around[cell] ? around[cell] : sigmas[cell];
        }

        sigmas = Smooth(sigmas, Final);
        return shown.Select((profile, cell) => profile.IsNegligible ? profile : profile * (sigmas[cell] / profile.Sigma));

        float[] Smooth(float[] values, Extent rounds) => new CellSurface(cells, values).Smoothed(rounds).Values;
    }

    /// <summary>
    /// Edges make tissue read high, most of all in a small head, while the mean of air gives σ exactly. If the air is even all
    /// around and the tissue is near it, the noise is even. Parallel imaging raises it in the middle by far more.
    /// </summary>
    private static void HoldToAir(float[] sigmas, float[] weights, float[] shown)
    {
        float[] air = [.. sigmas.Where((sigma, cell) =>
            weights[cell] == DarkWeight && sigma > 0 && sigma * RicianNoise.AirMean * AirSpread < AirSlack * shown[cell])];
        float[] tissue = [.. sigmas.Where((_, cell) => weights[cell] > DarkWeight)];
        if (air.Length < FewestAir || tissue.Length == 0)
        {
            return;
        }

        float level = (float)Statistics.Median(air);
        double scatter = Statistics.Median([.. air.Select(sigma => Math.Abs(sigma - level))]) / level;
        if (scatter < EvenScatter && Statistics.Median(tissue) < NearAir * level)
        {
            for (int cell = 0; cell < sigmas.Length; cell++)
            {
                sigmas[cell] = weights[cell] > DarkWeight ? level : sigmas[cell];
            }
        }
    }

    /// <summary>
    /// A cell's σ and how far to trust it. A dark cell gives the σ that it would have as air, which is the most it can.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static (float Sigma, float Weight) Solve(Raster image, Extent cell, float shown)
    {
        Span<float> means = stackalloc float[Across * Across], shares = stackalloc float[Across * Across];
        for (int square = 0; square < means.Length; square++)
        {
            Extent corner =
                new(((Across * cell.X) + (square % Across)) * Side, ((Across * cell.Y) + (square / Across)) * Side, cell.Z);
            means[square] = MeanAround(image, corner);
        }

        float mean = Mean(means), sigma = shown, share = 1;
        if (mean * AirSpread < DarkSlack * shown || shown == 0)
        {
            return (Math.Min(mean / RicianNoise.AirMean, 2 * shown), DarkWeight);
        }

        for (int round = 0; round < Rounds; round++)
        {
            Rows.Map(shares, new ShareAtMean(sigma), means);
            share = Mean(shares);
            sigma = shown / MathF.Sqrt(share);
        }

        return (sigma, share * share * share * share);
    }

    /// <summary>The mean of a square, and in a volume of the same square in the slices beside it, in levels above 0.</summary>
    [MethodImpl(Jit.Hot)]
    private static float MeanAround(Raster image, Extent corner)
    {
        (int reach, int width) = (image.IsVolume ? 1 : 0, Math.Min(Side, image.Width));
        (double sum, int count) = (0, 0);
        for (int z = corner.Z - reach; z <= corner.Z + reach; z++)
        {
            for (int line = 0; line < Side * image.Channels; line++)
            {
                Span<float> row = image.MirroredRow(line / Side, corner.Y + (line % Side), z);
                foreach (float sample in row.Slice(Math.Min(corner.X, image.Width - width), width))
                {
                    (sum, count) = (sum + sample, count + 1);
                }
            }
        }

        return (float)Math.Max(NoiseProfile.Negligible, sum / count / image.Range.Level);
    }

    [MethodImpl(Jit.Inline)]
    private static float Mean(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    private readonly struct ShareAtMean(float sigma) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T mean, T b, T c)
            where T : struct, IVector<T>
        {
            T ratio = T.Min(T.Of(RicianNoise.AirMean * sigma) / mean, T.Of(1));
            return RicianNoise.VarianceShare(ratio * ratio);
        }
    }
}
