namespace EdgeSmoothing.Compute;

/// <summary>Applies a formula of one input to every sample of a raster.</summary>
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
}
