namespace EdgeSmoothing.Codecs;

internal static class Palette
{
    /// <summary>Replaces the indices in a raster's first channel with colours, from one table per channel.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Expand(Raster pixels, float[][] tables)
    {
        for (int z = 0; z < pixels.Depth; z++)
        {
            Plane<float> indices = pixels.Plane(0, z);
            for (int channel = pixels.Channels - 1; channel >= 0; channel--)
            {
                Span<float> table = tables[channel], plane = pixels.Plane(channel, z);
                for (int i = 0; i < plane.Length; i++)
                {
                    int index = (int)indices[i];
                    plane[i] =
                        (uint)index < (uint)table.Length ? table[index] : throw Problems.Damaged("a pixel is not in its palette");
                }
            }
        }
    }

    /// <summary>Whether every entry of a table of colours, each <paramref name="stride"/> bytes long, is grey.</summary>
    public static bool IsGrey(byte[] entries, int stride) =>
        entries.Length >= stride && entries.Chunk(stride)
            .All(entry => entry.Length < 3 || (entry[0] == entry[1] && entry[1] == entry[2]));
}
