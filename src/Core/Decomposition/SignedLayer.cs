namespace EdgeSmoothing.Decomposition;

/// <summary>Makes the layers of a decomposition: differences between two versions of an image.</summary>
internal static class SignedLayer
{
    /// <summary>The colour channels of before − after, and zero where either is not a number.</summary>
    public static Raster Between(Raster before, Raster after, Image source, Work work)
    {
        var layer = Raster.Allocate(before.Size, source.ColorChannels, RangeFor(source));
        Scheduler.ForEachRow(work, layer.Size, (y, z) =>
        {
            for (int channel = 0; channel < layer.Channels; channel++)
            {
                Rows.Map(
                    layer.Row(channel, y, z), default(FiniteDifference), before.Row(channel, y, z), after.Row(channel, y, z));
            }
        });
        return layer;
    }

    /// <summary>
    /// As wide as the source's, so that a level stays a level, with zero at mid-grey. For whole numbers that is 128 and
    /// not 127.5, or an empty layer would flicker between two values in a file.
    /// </summary>
    private static IntensityRange RangeFor(Image source)
    {
        double span = source.White - source.Black, middle = source.SampleType.IsUnsigned() ? Math.Ceiling(span / 2) : span / 2;
        return new(-middle, span - middle);
    }

    private readonly struct FiniteDifference : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.IfLess(T.Abs(a - b), T.Of(float.PositiveInfinity), a - b, T.Of(0));
    }
}
