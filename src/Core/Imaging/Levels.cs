namespace EdgeSmoothing.Imaging;

/// <summary>Moves samples between a raster's own units and levels.</summary>
internal static class Levels
{
    /// <summary>Below this many levels a range's reciprocal square would overflow, and no two samples would mix.</summary>
    public const double SmallestRange = 1e-15;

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

    /// <summary>Writes original + a change in levels, which keeps a sample exact wherever the change is 0.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddChange(
        Span<float> target, ReadOnlySpan<float> original, ReadOnlySpan<float> change, IntensityRange range) =>
        Rows.Map(target, new Change((float)range.Level), original, change);

    /// <summary>A filter that overshoots must not turn the largest floats into infinities.</summary>
    private readonly struct Change(float level) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T change, T unused)
            where T : struct, IVector<T> =>
            T.Min(T.Max(T.MultiplyAdd(change, T.Of(level), sample), T.Of(float.MinValue)), T.Of(float.MaxValue));
    }

    private readonly struct Restore(IntensityRange range) : IFormula
    {
        private readonly float _factor = (float)(1 / range.Level);
        private readonly float _offset = (float)(-range.Low / range.Level);
        private readonly Change _change = new((float)range.Level);

        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => _change.Apply(a, b - T.MultiplyAdd(a, T.Of(_factor), T.Of(_offset)), c);
    }
}
