namespace EdgeSmoothing.Compute;

/// <summary>Moves samples between a raster's own units and levels.</summary>
internal static class Levels
{
    [MethodImpl(Jit.Inline)]
    public static void FromSamples(Span<float> target, ReadOnlySpan<float> samples, IntensityRange range) =>
        Rows.Scale(target, samples, (float)(1 / range.Level), (float)(-range.Low / range.Level));

    /// <summary>
    /// Writes the samples that <paramref name="levels"/> stand for, as the original plus a change. Where the levels are
    /// still what was loaded, the original comes back exactly.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static void ToSamples(
        Span<float> target, ReadOnlySpan<float> original, ReadOnlySpan<float> levels, IntensityRange range) =>
        Rows.Map(target, new Restore(range), original, levels);

    /// <summary>
    /// Writes a tile from a block that was loaded from <paramref name="source"/> and now holds results in levels.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void StoreResult(this Block block, Raster source, Raster target, Tile tile)
    {
        for (int channel = 0; channel < target.Channels; channel++)
        {
            for (int z = 0; z < tile.Depth; z++)
            {
                for (int y = 0; y < tile.Height; y++)
                {
                    ToSamples(
                        target.Row(channel, tile.Y + y, tile.Z + z).Slice(tile.X, tile.Width),
                        source.Row(channel, tile.Y + y, tile.Z + z)[tile.X..],
                        block.Row(channel, 0, y, z, tile.Width),
                        source.Range);
                }
            }
        }
    }

    private readonly struct Restore(IntensityRange range) : IFormula
    {
        private readonly float _factor = (float)(1 / range.Level);
        private readonly float _offset = (float)(-range.Low / range.Level);
        private readonly float _level = (float)range.Level;

        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T>
        {
            // A filter that overshoots must not turn the largest floats into infinities.
            T sample = T.MultiplyAdd(b - T.MultiplyAdd(a, T.Of(_factor), T.Of(_offset)), T.Of(_level), a);
            return T.Min(T.Max(sample, T.Of(float.MinValue)), T.Of(float.MaxValue));
        }
    }
}
