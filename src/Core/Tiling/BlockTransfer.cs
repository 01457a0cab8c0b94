namespace EdgeSmoothing.Tiling;

/// <summary>Moves tiles between rasters and <see cref="Block"/>s. Every halo is padded here, by <see cref="Border"/>.</summary>
internal static class BlockTransfer
{
    private enum Content
    {
        Values,
        Results,
        Changes,
    }

    /// <summary>Reads a tile and its halo, mirrored at the image's borders and converted to levels.</summary>
    public static void Load(this Block block, Raster source, Tile tile)
    {
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Read(block, channel, source, channel, tile, asLevels: true);
        }
    }

    /// <summary>Reads one channel into channel 0, mirrored but not converted, so that nothing rounds.</summary>
    public static void LoadSamples(this Block block, Raster source, int channel, Tile tile) =>
        Read(block, 0, source, channel, tile, asLevels: false);

    /// <summary>Copies a tile of as many channels as the target has, from <paramref name="firstChannel"/> on.</summary>
    public static void Store(this Block block, Raster target, Tile tile, int firstChannel = 0) =>
        Write(block, Content.Values, firstChannel, default, target, target, tile);

    /// <summary>Writes a tile from a block that was loaded from <paramref name="source"/> and holds results in levels.</summary>
    public static void StoreResult(this Block block, Raster source, Raster target, Tile tile) =>
        Write(block, Content.Results, 0, default, source, target, tile);

    /// <summary>Writes source + the block's changes in levels. The tile begins <paramref name="inset"/> into the block.</summary>
    public static void StoreChange(this Block block, Raster source, Raster target, Tile tile, Extent inset = default) =>
        Write(block, Content.Changes, 0, inset, source, target, tile);

    [MethodImpl(Jit.Hot)]
    private static void Read(Block block, int plane, Raster source, int channel, Tile tile, bool asLevels)
    {
        Extent halo = block.Halo;

        // Samples of 8 bits are levels already.
        bool convert = asLevels && source.Range != IntensityRange.Byte;
        for (int z = -halo.Z; z < tile.Depth + halo.Z; z++)
        {
            for (int y = -halo.Y; y < tile.Height + halo.Y; y++)
            {
                Span<float> row = block.Row(plane, -halo.X, y, z, tile.Width + (2 * halo.X));
                Border.CopyRow(source.MirroredRow(channel, tile.Y + y, tile.Z + z), tile.X - halo.X, row);
                if (convert)
                {
                    Levels.FromSamples(row, row, source.Range);
                }
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Write(Block block, Content content, int firstPlane, Extent inset, Raster source, Raster target, Tile tile)
    {
        for (int channel = 0; channel < target.Channels; channel++)
        {
            for (int line = 0; line < tile.Depth * tile.Height; line++)
            {
                (int z, int y) = Math.DivRem(line, tile.Height);
                Span<float> values = block.Row(firstPlane + channel, inset.X, inset.Y + y, inset.Z + z, tile.Width);
                Span<float> original = source.Row(channel, tile.Y + y, tile.Z + z)[tile.X..];
                Span<float> row = target.Row(channel, tile.Y + y, tile.Z + z).Slice(tile.X, tile.Width);
                if (content == Content.Changes)
                {
                    Levels.AddChange(row, original, values, source.Range);
                }
                else if (content == Content.Results)
                {
                    Levels.ToSamples(row, original, values, source.Range);
                }
                else
                {
                    values.CopyTo(row);
                }
            }
        }
    }
}
