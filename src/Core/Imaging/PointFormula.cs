namespace EdgeSmoothing.Imaging;

/// <summary>Arithmetic on every sample of a raster.</summary>
internal static class PointFormula
{
    /// <summary>The target may be the source, if the caller still owns it.</summary>
    public static void Apply<TFormula>(Raster source, Raster target, Func<int, TFormula> forChannel, Work work)
        where TFormula : struct, IFormula
    {
        TFormula[] formulas = [.. Enumerable.Range(0, source.Channels).Select(forChannel)];
        Scheduler.ForEachRow(work, source.Size, (y, z) =>
        {
            for (int channel = 0; channel < formulas.Length; channel++)
            {
                Rows.Map(target.Row(channel, y, z), formulas[channel], source.Row(channel, y, z));
            }
        });
    }

    /// <summary>A new raster of before − after in the first channels, and zero where either is not a number.</summary>
    public static Raster Difference(Raster before, Raster after, int channels, IntensityRange range, Work work)
    {
        var target = Raster.Allocate(before.Size, channels, range);
        Scheduler.ForEachRow(work, target.Size, (y, z) =>
        {
            for (int c = 0; c < channels; c++)
            {
                Rows.Map(target.Row(c, y, z), default(FiniteDifference), before.Row(c, y, z), after.Row(c, y, z));
            }
        });
        return target;
    }

    private readonly struct FiniteDifference : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.IfLess(T.Abs(a - b), T.Of(float.PositiveInfinity), a - b, T.Of(0));
    }
}
