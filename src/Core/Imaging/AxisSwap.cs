namespace EdgeSmoothing.Imaging;

/// <summary>Turns a volume so that another axis counts its slices. Doing so again turns it back.</summary>
internal static class AxisSwap
{
    /// <param name="axis">0 for X, 1 for Y, and 2 for Z, which changes nothing.</param>
    public static Raster WithSlices(Raster volume, int axis, Work work)
    {
        if (axis == 2)
        {
            return volume;
        }

        Extent from = volume.Size, to = axis == 0 ? new(from.Z, from.Y, from.X) : new(from.X, from.Z, from.Y);
        Plane<float>[][] channels = [.. Enumerable.Range(0, volume.Channels)
            .Select(channel => Swap(volume.Select(0, from.Z, channel, 1).Planes, from, to, axis, work))];
        return new(to, volume.Channels, volume.Range,
            [.. Enumerable.Range(0, to.Z).SelectMany(z => channels.Select(planes => planes[z]))])
        {
            Hidden = volume.Hidden is null ? null : Swap(volume.Hidden, from, to, axis, work),
        };
    }

    private static Plane<T>[] Swap<T>(IReadOnlyList<Plane<T>> slices, Extent from, Extent to, int axis, Work work)
        where T : unmanaged
    {
        var result = new Plane<T>[to.Z];
        Scheduler.For(work.Part(0), to.Z, _ => [MethodImpl(Jit.Hot)] (z) =>
        {
            Span<T> slice = result[z] = new(to.X * to.Y);
            for (int y = 0; y < to.Y; y++)
            {
                for (int x = 0; x < to.X; x++)
                {
                    slice[(y * to.X) + x] = axis == 0 ? slices[x][(y * from.X) + z] : slices[y][(z * from.X) + x];
                }
            }
        });
        return result;
    }
}
