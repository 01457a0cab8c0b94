using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Where few patches matched, as along edges and in texture, the average leaves coloured speckle. This step is a local
/// Wiener filter on what is left: with r the chroma minus its 3×3 blur, it removes the share
/// min(1, (variance / Σw) / (local mean of r²)) of r. Both chroma channels lose the same share, so hues hold.
/// </summary>
internal sealed class ChromaCleanup(CellSurface variance, Extent region, Scratch scratch)
{
    private const float Binomial = 0.25f;
    private const int Share = 2;

    // Planes 0 and 1 hold the two chroma details, and the last their energy and then the share to remove.
    private readonly Block _detail = new(scratch, 3, region, default);
    private readonly Block _spare = new(scratch, 1, region, default);
    private readonly SurfaceRows _variance = new(variance, region.X, scratch);

    /// <summary>The result is right only this far inside the region.</summary>
    public static Extent Reach => new(2, 2, 0);

    /// <param name="changes">The changes to luma and chroma, then the total weight, in a block of this region's shape.</param>
    [MethodImpl(Jit.Hot)]
    public void Apply(Block samples, Block changes, Tile tile)
    {
        Extent size = tile.Size;
        Span<float> share = _detail.Plane(Share);
        for (int c = 0; c < 2; c++)
        {
            for (int z = 0; z < size.Z; z++)
            {
                for (int y = 0; y < size.Y; y++)
                {
                    Rows.AddScaled(
                        _detail.Row(c, 0, y, z, size.X),
                        samples.Row(c + 1, 0, y, z, size.X),
                        changes.Row(c + 1, 0, y, z, size.X),
                        1);
                }
            }

            _detail.Blur(c, Binomial, share, _spare);
            Rows.AddScaled(_detail.Plane(c), _detail.Plane(c), share, -1);
        }

        Rows.Map(share, default(MeanSquare), _detail.Plane(0), _detail.Plane(1));
        _detail.Blur(Share, Binomial, share, _spare);
        _variance.Fill(_spare, 0, tile);
        Rows.Map(share, default(NoiseShare), share, changes.Plane(3), _spare.Plane(0));
        for (int c = 0; c < 2; c++)
        {
            Rows.Map(changes.Plane(c + 1), default(Remove), changes.Plane(c + 1), _detail.Plane(c), share);
        }
    }

    private readonly struct MeanSquare : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(a, a, b * b) * T.Of(0.5f);
    }

    private readonly struct NoiseShare : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T energy, T weight, T noise)
            where T : struct, IVector<T> => noise / T.Max(energy * weight, T.Max(noise, T.Of(1e-30f)));
    }

    private readonly struct Remove : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T change, T detail, T share)
            where T : struct, IVector<T> => change - (detail * share);
    }
}
