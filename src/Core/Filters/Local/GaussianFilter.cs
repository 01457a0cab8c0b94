using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Local;

/// <summary>Convolution with a Gaussian: the linear filter that the edge-preserving ones are compared with.</summary>
internal sealed record GaussianFilter : ClassicDenoiser
{
    /// <summary>A pass along one axis has a halo only there, so its tiles are long that way.</summary>
    private static readonly Extent RowTile = new(2048, 16, 1), ColumnTile = new(128, 512, 1), SliceTile = new(64, 8, 128);

    /// <summary>One channel is blurred at a time, so a tile is a single plane with its halo.</summary>
    private static readonly Extent FlatTile = new(512, 128, 1), VolumeTile = new(128, 48, 24);

    public const double MaxSigma = 500;

    /// <summary>Up to these radii a tile holds its halo along every axis at once; beyond them, one axis at a time.</summary>
    private const int OnePassRadius = 48, OnePassVolumeRadius = 4;

    /// <summary>The deviation in pixels; null for the image's <see cref="SmoothingScale"/>.</summary>
    public double? Sigma { get; init; }

    public override bool FiltersVolumes => true;

    public override bool HasFixedWindow => !NeedsNoise;

    protected override bool NeedsNoise => Sigma is null;

    /// <summary>A linear filter does the same to weak noise as to strong.</summary>
    protected override bool FollowsMap => false;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        double sigma = context.Record(nameof(Sigma), Sigma ?? MeasureScale(input, noise, context)?.Length ?? 0);
        var kernel = new GaussianKernel(sigma);
        int radius = kernel.Radius;
        if (radius == 0)
        {
            return input;
        }

        GaussianKernel across = context.SliceGap == 1 ? kernel : new(sigma / context.SliceGap);
        bool onePass = across == kernel && radius <= (input.IsVolume ? OnePassVolumeRadius : OnePassRadius);
        (Extent Halo, Extent Tile)[] passes = onePass
            ? [(Extent.Radius(radius, input.IsVolume), input.IsVolume ? VolumeTile : FlatTile)]
            : [(new(radius, 0, 0), RowTile),
               (new(0, radius, 0), ColumnTile),
               (new(0, 0, across.Radius), SliceTile)];
        passes = [.. passes.Take(input.IsVolume && across.Radius > 0 ? 3 : 2)];

        var rasters = new RasterRelay(input);
        foreach ((Extent halo, Extent tile) in passes)
        {
            (Raster source, Raster target) = rasters.Next();
            var grid = new TileGrid(input.Size, tile);
            Work work = context.Work.Part(1.0 / passes.Length);
            Scheduler.ForEachTile(
                work, grid, scratch =>
                    new Worker(halo.Z > 0 ? across : kernel, source, target, grid.TileSize, halo, scratch).Process);
        }

        return rasters.Latest;
    }

    private sealed class Worker(GaussianKernel kernel, Raster source, Raster target, Extent size, Extent halo, Scratch scratch)
    {
        private readonly Block _samples = new(scratch, 1, size, halo);
        private readonly Block _blurred = new(scratch, 1, size, default);
        private readonly GaussianBlur _blur = new(scratch, size, halo);
        private readonly (Raster Source, Raster Target)[] _channels =
        [
            .. Enumerable.Range(0, source.Channels)
                .Select(c => (source.Select(0, source.Depth, c, 1), target.Select(0, source.Depth, c, 1))),
        ];

        public void Process(Tile tile)
        {
            foreach ((Raster from, Raster to) in _channels)
            {
                _samples.Load(from, tile);
                _blur.Apply(kernel, _samples, 0, _blurred, 0, tile.AtOrigin());
                _blurred.StoreResult(from, to, tile);
            }
        }
    }
}
