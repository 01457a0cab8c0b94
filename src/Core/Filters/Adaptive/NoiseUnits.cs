using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// The space in which the adaptive filters work: opponent colours, scaled so that luma's noise is 1 and chroma's is
/// <see cref="ChromaNoise"/>. Their statistical tests then need no sigma, and one decision serves all channels.
/// </summary>
/// <param name="Luma">The levels in one unit of luma, or of grey.</param>
/// <param name="Chroma">The levels in one unit of chroma.</param>
/// <param name="ChromaNoise">The deviation of chroma's noise in these units; 0 for grey.</param>
internal readonly record struct NoiseUnits(double Luma, double Chroma, float ChromaNoise)
{
    /// <summary>Chroma differences are mostly noise, so by default they count half as much as luma's.</summary>
    public const float QuietChroma = 0.5f;

    /// <summary>
    /// Luma and chroma each count as having at least this share of the pooled noise, since both are divided by it.
    /// </summary>
    private const float LeastShare = 0.3f;

    /// <summary>Multiplies a squared distance over all channels so that noise contributes 1, as it does in grey.</summary>
    public float Pooling => 1 / (1 + (2 * ChromaNoise * ChromaNoise));

    public static NoiseUnits Of(NoiseProfile noise, float chromaNoise = QuietChroma)
    {
        noise = noise.Balanced(LeastShare);
        return noise.IsColor
            ? new(noise.Luma.AsWhite, noise.Chroma.AsWhite / chromaNoise, chromaNoise)
            : new(noise.Luma.AsWhite, 0, 0);
    }

    /// <summary>
    /// Reads a tile and its halo. Samples count from the tile's first one, so that a constant image is exactly 0
    /// and a large offset costs no precision. <paramref name="spare"/> has the block's shape and is overwritten.
    /// </summary>
    public void Load(Block block, Raster source, Tile tile, Block spare)
    {
        // What is left in the padding would be rescaled tile after tile, until it overflowed.
        block.Clear();
        block.Load(source, tile);
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Rows.Scale(block.Plane(channel), block.Plane(channel), 1, -block.Row(channel, 0, 0, 0, 1)[0]);
        }

        OpponentColor.FromRgb(block, spare);
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Rows.Scale(block.Plane(channel), block.Plane(channel), (float)(1 / (channel == 0 ? Luma : Chroma)));
        }
    }

    /// <summary>
    /// Writes source + the changes that the block's first channels hold in these units. Overwrites both blocks.
    /// </summary>
    public void StoreChange(Block changes, Raster source, Raster target, Tile tile, Block spare, Extent inset = default)
    {
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Rows.Map(changes.Plane(channel), new ToLevels((float)(channel == 0 ? Luma : Chroma)), changes.Plane(channel));
        }

        if (source.Channels == 3)
        {
            OpponentColor.ToRgb(changes, spare);
        }

        changes.StoreChange(source, target, tile, inset);
    }

    /// <summary>A signal billions of times its noise can overflow a kernel's powers. Such a pixel needs no smoothing.</summary>
    private readonly struct ToLevels(float unit) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T change, T b, T c)
            where T : struct, IVector<T> => T.IfLess(T.Abs(change), T.Of(float.MaxValue), change * T.Of(unit), T.Of(0));
    }
}
