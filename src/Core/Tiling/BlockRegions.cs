namespace EdgeSmoothing.Tiling;

/// <summary>Boxes within a <see cref="Block"/>, in the block's own coordinates, for kernels that walk them by pointer.</summary>
internal static unsafe class BlockRegions
{
    /// <summary>A tile as its block sees it: the same size, starting at 0.</summary>
    public static Tile AtOrigin(this Tile tile) => tile with { X = 0, Y = 0, Z = 0 };

    /// <summary>Widens a region to whole aligned vectors. It stays within its rows, which are padded in the same way.</summary>
    [MethodImpl(Jit.Inline)]
    public static Tile InWholeVectors(this Tile region)
    {
        int first = region.X & -Cpu.MaxLanes;
        return region with { X = first, Width = Cpu.Pad(region.X + region.Width) - first };
    }

    /// <summary>
    /// The address of a region's first sample in channel 0, after checking that the block holds the region and
    /// <paramref name="reach"/> around it in every channel.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static float* Corner(this Block block, Tile region, Extent reach = default)
    {
        Tile all = region.Grow(reach);
        _ = block.Address(all.X, all.Y, all.Z, all.Width);
        _ = block.Address(all.X, all.Y + all.Height - 1, all.Z + all.Depth - 1, all.Width);
        return block.Address(region.X, region.Y, region.Z, region.Width);
    }

    /// <summary>The same for one row, from column 0.</summary>
    [MethodImpl(Jit.Inline)]
    public static float* RowWithin(this Block block, int y, int z, int width, Extent reach) =>
        block.Corner(new(0, y, z, width, 1, 1), reach);

    /// <summary>How far a region's row lies from its corner, with the rows of all its slices numbered in turn.</summary>
    [MethodImpl(Jit.Inline)]
    public static nint RowStart(this Block block, Tile region, int row) => region.Depth == 1
        ? row * block.RowStride
        : (row / region.Height * block.SliceStride) + (row % region.Height * block.RowStride);
}
