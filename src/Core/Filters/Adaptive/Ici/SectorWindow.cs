namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>One window of one size, with its kernel refitted at every position where the frame cuts it.</summary>
internal sealed class SectorWindow
{
    public required int Order { get; init; }

    /// <summary>How far the window reaches before the pixel, and after it.</summary>
    public required Extent Back { get; init; }

    public required Extent Ahead { get; init; }

    /// <summary>The kernel for each column of the image; and likewise for rows and slices.</summary>
    public required AxisKernel[] Columns { get; init; }

    public required AxisKernel[] Lines { get; init; }

    public required AxisKernel[] Slices { get; init; }

    /// <summary>Writes √Σg², an estimate's deviation (15) in unit noise, and the pixel's own tap, which (32) needs.</summary>
    [MethodImpl(Jit.Hot)]
    public void Describe(Tile region, Block target, int deviationPlane, int ownPlane)
    {
        for (int z = 0; z < region.Depth; z++)
        {
            for (int y = 0; y < region.Height; y++)
            {
                Span<float> deviations = target.Row(deviationPlane, 0, y, z, region.Width);
                Span<float> own = target.Row(ownPlane, 0, y, z, region.Width);
                AxisKernel line = Lines[region.Y + y], slice = Slices[region.Z + z];
                (int fromY, int fromZ) = y > 0 && line == Lines[region.Y + y - 1] ? (y - 1, z) : (y, z - 1);
                if (fromZ == z || (z > 0 && slice == Slices[region.Z + z - 1]))
                {
                    target.Row(deviationPlane, 0, fromY, fromZ, region.Width).CopyTo(deviations);
                    target.Row(ownPlane, 0, fromY, fromZ, region.Width).CopyTo(own);
                    continue;
                }

                for (int x = 0; x < region.Width; x++)
                {
                    AxisKernel column = Columns[region.X + x];
                    (deviations[x], own[x]) = x > 0 && column == Columns[region.X + x - 1]
                        ? (deviations[x - 1], own[x - 1])
                        : Describe(column, line, slice);
                }
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private (float Deviation, float Own) Describe(AxisKernel column, AxisKernel line, AxisKernel slice)
    {
        double variance = 0, own = 0;
        (int A, int B, int C)[] terms = LpaWindows.Terms[Order];
        foreach ((int a, int b, int c) in terms)
        {
            own += (double)column.Parts[a][column.Back] * line.Parts[b][line.Back] * slice.Parts[c][slice.Back];
            foreach ((int i, int j, int k) in terms)
            {
                variance += column.Products[a][i] * line.Products[b][j] * slice.Products[c][k];
            }
        }

        return ((float)Math.Sqrt(variance), (float)own);
    }
}
