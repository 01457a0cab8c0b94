namespace EdgeSmoothing.Filters;

/// <summary>
/// Gives the rim of a mask its mean back. Tissue fades towards a mask, and a filter there has only brighter neighbours to draw
/// on. What a denoiser removes should average to zero, so it is made to, in each layer of the rim and each part of the image.
/// </summary>
internal static class MaskRim
{
    private const int Layers = 3;

    /// <summary>A mean of fewer samples is mostly their noise, as around a single NaN.</summary>
    private const int FewestSamples = 48;

    /// <summary>The mean is taken over a block and those around it.</summary>
    private static readonly Extent BlockSize = new(32, 32, 8);

    /// <summary>Changes a raster that the caller still owns.</summary>
    public static void KeepMean(Raster input, Plane<bool>[] hidden, Raster filtered, Work work)
    {
        Plane<byte>[] layers = FindLayers(input.Size, hidden, work);
        Extent blocks = Block(input.Width - 1, input.Height - 1, input.Depth - 1) + new Extent(1, 1, 1);
        for (int channel = 0; channel < input.Channels; channel++)
        {
            var removed = new (double Sum, int Count)[blocks.Count * Layers];
            Visit(layers, input.Width, blocks, (z, p, slot) =>
                removed[slot] =
                    (removed[slot].Sum + input.Plane(channel, z)[p] - filtered.Plane(channel, z)[p], removed[slot].Count + 1));
            float[] means = [.. removed.Select((own, slot) => own.Count == 0 ? 0 : MeanAround(removed, slot, blocks))];
            Visit(layers, input.Width, blocks, (z, p, slot) => filtered.Plane(channel, z)[p] += means[slot]);
        }
    }

    private static Extent Block(int x, int y, int z) => new(x / BlockSize.X, y / BlockSize.Y, z / BlockSize.Z);

    private static int SlotOf(Extent block, int layer, Extent blocks) =>
        (((((block.Z * blocks.Y) + block.Y) * blocks.X) + block.X) * Layers) + layer;

    private static float MeanAround((double Sum, int Count)[] removed, int slot, Extent blocks)
    {
        int index = slot / Layers;
        var own = new Extent(index % blocks.X, index / blocks.X % blocks.Y, index / blocks.X / blocks.Y);
        (double Sum, int Count)[] near = [.. new Extent(1, 1, 1).Offsets().Select(offset => own + offset)
            .Where(at => (uint)at.X < blocks.X && (uint)at.Y < blocks.Y && (uint)at.Z < blocks.Z)
            .Select(at => removed[SlotOf(at, slot % Layers, blocks)])];
        int count = near.Sum(block => block.Count);
        return count < FewestSamples ? 0 : (float)(near.Sum(block => block.Sum) / count);
    }

    /// <summary>Calls back with the slice, the place in it and the slot of every sample of the rim.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Visit(Plane<byte>[] layers, int width, Extent blocks, Action<int, int, int> visit)
    {
        for (int z = 0; z < layers.Length; z++)
        {
            for (int p = 0; p < layers[z].Length; p++)
            {
                if (layers[z][p] is > 0 and <= Layers)
                {
                    visit(z, p, SlotOf(Block(p % width, p / width, z), layers[z][p] - 1, blocks));
                }
            }
        }
    }

    /// <summary>Each sample's city-block distance from the mask, as far as the rim goes.</summary>
    private static Plane<byte>[] FindLayers(Extent size, Plane<bool>[] hidden, Work work)
    {
        Plane<byte>[] layers = [.. hidden.Select(slice => slice.Map(masked => masked ? (byte)0 : byte.MaxValue))];
        for (int layer = 1; layer <= Layers; layer++)
        {
            // A round writes only this layer's number and looks only for the last one's, so rows may go in any order.
            byte outer = (byte)(layer - 1);
            Scheduler.ForEachRow(work.Part(0), size, [MethodImpl(Jit.Hot)] (y, z) =>
            {
                Span<byte> own = layers[z], before = layers[Math.Max(0, z - 1)], after = layers[Math.Min(size.Z - 1, z + 1)];
                (int up, int down) = (y > 0 ? size.X : 0, y < size.Y - 1 ? size.X : 0);
                for (int x = 0, p = y * size.X; x < size.X; x++, p++)
                {
                    if (own[p] == byte.MaxValue
                        && (own[p - up] == outer || own[p + down] == outer || before[p] == outer || after[p] == outer
                        || (x > 0 && own[p - 1] == outer) || (x < size.X - 1 && own[p + 1] == outer)))
                    {
                        own[p] = (byte)(outer + 1);
                    }
                }
            });
        }

        return layers;
    }
}
