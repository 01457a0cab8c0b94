namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// One step of <see cref="SlidingDct"/> over every channel of a region. In a volume the blocks are 8×8×4: each run of
/// four slices is first transformed across them, which leaves four planes with the same noise as a slice has.
/// </summary>
internal sealed class DctShrinkage
{
    public const int Slices = 4;

    private const float Cos = 0.65328148f, Sin = 0.27059805f;

    // Channels of the spare block.
    private const int Noisy = 0, Pilot = 1, Removed = 2, Butterfly = 3;

    private readonly SlidingDct _dct;
    private readonly Block _spare;
    private readonly CancellationToken _cancellation;

    public DctShrinkage(Extent capacity, Scratch scratch, CancellationToken cancellation)
    {
        _dct = new SlidingDct(capacity, scratch);
        _spare = new Block(scratch, 4, capacity with { Z = capacity.Z > 1 ? Slices : 1 }, default);
        _cancellation = cancellation;
    }

    /// <summary>Writes the estimate of one channel. <paramref name="pilot"/> must not be the estimate's block.</summary>
    public void Apply(Block noisy, Block? pilot, Block estimate, int channel, RegionNoise noise, Extent size)
    {
        ZoneShapes shapes = noise.Shapes(channel);
        estimate.Plane(channel).Clear();
        int depth = size.Z > 1 ? Slices : 1;
        for (int z = 0; z + depth <= size.Z; z++)
        {
            _cancellation.ThrowIfCancellationRequested();
            PlaneView levels = noise.Levels(channel, z + (depth / 2));
            if (depth == 1)
            {
                PlaneView? guide = pilot is null ? null : new(pilot, channel, 0);
                _dct.Filter(new(noisy, channel, 0), guide, new(estimate, channel, 0), levels, shapes, keepsMean: true, size);
                continue;
            }

            Forward(noisy, channel, z, Noisy);
            if (pilot is not null)
            {
                Forward(pilot, channel, z, Pilot);
            }

            for (int w = 0; w < Slices; w++)
            {
                PlaneView? guide = pilot is null ? null : new(_spare, Pilot, w);
                _dct.Filter(new(_spare, Noisy, w), guide, new(_spare, Removed, w), levels, shapes, keepsMean: w == 0, size);
            }

            AddInverse(estimate, channel, z);
        }

        for (int z = 0; z < size.Z; z++)
        {
            int runs = Math.Min(z, size.Z - depth) - Math.Max(0, z - depth + 1) + 1;
            Span<float> slice = Slice(estimate, channel, z);
            Rows.AddScaled(slice, Slice(noisy, channel, z), slice, -1f / runs);
        }
    }

    private static Span<float> Slice(Block block, int channel, int z) => new PlaneView(block, channel, z).Samples;

    /// <summary>The 4-point DCT across slices, by sums and differences so that equal slices leave exact zeros.</summary>
    private void Forward(Block source, int channel, int z, int target)
    {
        for (int i = 0; i < 2; i++)
        {
            Span<float> near = Slice(source, channel, z + i), far = Slice(source, channel, z + 3 - i);
            Rows.AddScaled(Slice(_spare, Butterfly, i), near, far, 1);
            Rows.AddScaled(Slice(_spare, Butterfly, 2 + i), near, far, -1);
        }

        Span<float> outer = Slice(_spare, Butterfly, 0), inner = Slice(_spare, Butterfly, 1);
        Span<float> wide = Slice(_spare, Butterfly, 2), narrow = Slice(_spare, Butterfly, 3);
        Rows.Mix(Slice(_spare, target, 0), outer, 0.5f, inner, 0.5f, inner, 0);
        Rows.Mix(Slice(_spare, target, 1), wide, Cos, narrow, Sin, narrow, 0);
        Rows.Mix(Slice(_spare, target, 2), outer, 0.5f, inner, -0.5f, inner, 0);
        Rows.Mix(Slice(_spare, target, 3), wide, Sin, narrow, -Cos, narrow, 0);
    }

    private void AddInverse(Block sums, int channel, int z)
    {
        for (int i = 0; i < Slices; i++)
        {
            Span<float> sum = Slice(sums, channel, z + i);
            for (int w = 0; w < Slices; w += 2)
            {
                float even = (float)SquareDct.Basis(Slices, w, i), odd = (float)SquareDct.Basis(Slices, w + 1, i);
                Rows.Mix(sum, sum, 1, Slice(_spare, Removed, w), even, Slice(_spare, Removed, w + 1), odd);
            }
        }
    }
}
