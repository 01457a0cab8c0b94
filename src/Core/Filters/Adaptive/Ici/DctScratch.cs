namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>The working memory of every <see cref="WindowDct"/> up to one size. The blocks have one shape.</summary>
internal sealed class DctScratch
{
    public DctScratch(Scratch scratch, int channels, Extent region, int largest)
    {
        // The last strip of windows may start in the last column.
        Extent size = region + new Extent(Cpu.MaxLanes, 0, 0), halo = new(largest - 1, largest - 1, 0);
        int rows = region.Y + (2 * halo.Y);
        Samples = new Block(scratch, channels, size, halo);
        Votes = new Block(scratch, 1, size, halo);
        Sums = new Block(scratch, channels + 2, size, halo);
        RowSpectra = scratch.Floats(channels * rows * largest * Cpu.MaxLanes);
        RowChanges = scratch.Floats(channels * rows * largest * Cpu.MaxLanes);
        RowWeights = scratch.Floats(2 * rows * Cpu.MaxLanes);
        Window = scratch.Floats(channels * largest * largest * Cpu.MaxLanes);
    }

    public Block Samples { get; }

    /// <summary>How much each window counts, at its upper left pixel.</summary>
    public Block Votes { get; }

    public Block Sums { get; }

    public FloatBuffer RowSpectra { get; }

    public FloatBuffer RowChanges { get; }

    public FloatBuffer RowWeights { get; }

    public FloatBuffer Window { get; }
}
