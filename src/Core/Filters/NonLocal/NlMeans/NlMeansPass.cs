using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// One pass of non-local means with every constant fixed. With g the guide (the image in opponent colours, blurred
/// and multiplied by the gains), for each pixel p and offset k in the search window:
/// <code>
/// d(p, k) = mean over the patch of |g(p + o) − g(p + k + o)|², over Level(p)
/// s(p, k) = clamp((Cutoff − d) / (Cutoff − Plateau), 0, 1)²
/// w(p, k) = mean of s over those of the 3×3 pixels around p that lie in even rows, times 1 / (1 + |k|² / Falloff²)
/// u(p)    = Σ w(p, k)·f(p + k) / Σ w(p, k),   with w(p, 0) = OwnWeight
/// </code>
/// Only half the offsets are visited: w(p + k, −k) is w(p, k). Patches are compared on every other row, and each speaks for the
/// pixels around its centre, as in the blockwise form (Coupé and others, 2008). The squared ramp stands in for the usual
/// exponential: it is cheaper, and its finite reach keeps edges cleaner.
/// </summary>
internal sealed record NlMeansPass
{
    /// <summary>With the rim of the chroma cleanup, a flat row is 256 samples. Only some rows are in use at a time.</summary>
    private static readonly Extent FlatTile = new(252, 170, 1), VolumeTile = new(120, 64, 24);

    public const double Falloff = 5;
    public const float OwnWeight = 0.75f;

    public int PatchRadius { get; init; }

    public int SearchRadius { get; init; }

    /// <summary>The side taps of the guide's three-tap blur.</summary>
    public float GuideBlur { get; init; }

    public double LumaGain { get; init; }

    public double ChromaGain { get; init; }

    public double Plateau { get; init; }

    public double Cutoff { get; init; }

    /// <summary>The variance of the noise in the guide, summed over its channels.</summary>
    public CellSurface Level { get; init; } = CellSurface.Constant(1);

    /// <summary>The input's chroma noise variance for <see cref="ChromaCleanup"/>; null skips that step.</summary>
    public CellSurface? ChromaVariance { get; init; }

    /// <summary>How often the image was halved since the surfaces were made, and at which of its rows the input begins.</summary>
    public (int Halvings, int Top) Place { get; init; }

    /// <summary>How much of the change to luma is made.</summary>
    public float LumaShare { get; init; } = 1;

    public Raster Run(Raster input, Work work) => Run(input, input.AllocateLike(), work);

    public Raster Run(Raster input, Raster output, Work work)
    {
        var grid = new TileGrid(input.Size, input.IsVolume ? VolumeTile : FlatTile);
        Scheduler.ForEachTile(
            work, grid, scratch => new NlMeansWorker(this, input, output, grid.TileSize, scratch, work.Cancellation).Process);
        return output;
    }
}
