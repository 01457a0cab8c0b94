namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Estimates every pixel of a region from one window, which never uses a sample outside the frame.</summary>
internal abstract class WindowEstimator(Block samples)
{
    protected Block Samples { get; } = samples;

    public static WindowEstimator Create(
        LpaEstimator kind, LpaWindows windows, Block samples, Extent region, Scratch scratch, CancellationToken cancellation) =>
        kind == LpaEstimator.Median ? new MedianEstimator(samples, cancellation)
        : windows.AreBoxes ? new MeanEstimator(samples, region, scratch)
        : new PolynomialEstimator(samples, region, scratch);

    /// <summary>Called once the samples of a region are loaded.</summary>
    public virtual void Prepare(Tile region, Extent image)
    {
    }

    /// <summary>Writes the estimates, whose deviation and own tap are already there.</summary>
    public abstract void Estimate(SectorWindow window, Tile region, Block target);

    /// <summary>Replaces the mirrored part of the halo.</summary>
    [MethodImpl(Jit.Hot)]
    protected void FillOutside(Tile region, Extent image, float value)
    {
        Extent halo = Samples.Halo;
        int length = region.Width + (2 * halo.X), left = Math.Max(0, halo.X - region.X);
        int right = Math.Min(length, image.X - region.X + halo.X);
        for (int channel = 0; channel < Samples.Channels; channel++)
        {
            for (int z = -halo.Z; z < region.Depth + halo.Z; z++)
            {
                for (int y = -halo.Y; y < region.Height + halo.Y; y++)
                {
                    Span<float> row = Samples.Row(channel, -halo.X, y, z, length);
                    bool inside = (uint)(region.Y + y) < (uint)image.Y && (uint)(region.Z + z) < (uint)image.Z;
                    row[..(inside ? left : length)].Fill(value);
                    row[right..].Fill(value);
                }
            }
        }
    }
}
