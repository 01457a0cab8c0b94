namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// The median of each channel over a square or cube. Both methods only compare and copy samples, so both are exact on any
/// data and give the same result; the choice between them is one of speed.
/// </summary>
internal sealed record MedianFilter : IFilter
{
    public const int DefaultRadius = 1, MaxRadius = 256;

    /// <summary>A window must fit in a thread's scratch, and at this radius a cube has 17 million samples.</summary>
    public const int MaxVolumeRadius = 128;

    public int Radius { get; init; } = DefaultRadius;

    public bool FiltersVolumes => true;

    public bool HasFixedWindow => true;

    public Raster Apply(Raster input, FilterContext context)
    {
        if (context.Record(nameof(Radius), Radius) == 0)
        {
            return input;
        }

        VolumeLimit.Check(input, nameof(Radius), Radius, MaxVolumeRadius);
        Extent reach = new(Radius, Radius, input.IsVolume ? (int)(Radius / context.SliceGap) : 0);
        return NetworkMedian.Suits(input, reach)
            ? NetworkMedian.Run(input, reach, context.Work)
            : RankMedian.Run(input, reach, context.Work);
    }
}
