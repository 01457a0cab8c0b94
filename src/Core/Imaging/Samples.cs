using System.Numerics;
using System.Runtime.InteropServices;

namespace EdgeSmoothing.Imaging;

/// <summary>Fast questions about whole planes of samples.</summary>
internal static class Samples
{
    [MethodImpl(Jit.Hot)]
    public static bool AllFinite(ReadOnlySpan<float> samples)
    {
        // x − x is 0 for a finite number and NaN otherwise, and NaN survives the sum.
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        Vector<float> lanes = Vector<float>.Zero;
        foreach (Vector<float> vector in vectors)
        {
            lanes += vector - vector;
        }

        float sum = Vector.Sum(lanes);
        foreach (float sample in samples[(vectors.Length * Vector<float>.Count)..])
        {
            sum += sample - sample;
        }

        return sum == 0;
    }

    /// <summary>How much of the way from black to white lies between the darkest and the brightest sample, up to 1.</summary>
    public static double ShareSpanned(Raster picture, Work work)
    {
        // A few samples often settle it.
        if (SampledShare(picture) >= 1)
        {
            return 1;
        }

        (double low, double high) = FiniteSpan(picture, work);
        double span = high - low;
        return span > 0 ? Math.Min(1, span / (picture.Range.High - picture.Range.Low)) : 1;
    }

    /// <summary>
    /// The factor that would stretch a picture from black to white, judged by a few thousand samples. It makes a level mean the
    /// same in a dim picture, such as 12 bits stored in 16, as in a bright one.
    /// </summary>
    public static double Stretch(Raster picture) => SampledShare(picture) is > 0 and var share ? 1 / share : 1;

    private static double SampledShare(Raster picture)
    {
        const int Count = 4096;
        long area = (long)picture.Width * picture.Height, total = area * picture.Planes.Count, step = (total / Count) | 1;
        float[] some = new float[((total - 1) / step) + 1];
        for (long i = 0; i < some.Length; i++)
        {
            some[i] = picture.Planes[(int)(i * step / area)][(int)(i * step % area)];
        }

        (float low, float high) = FiniteSpan([some]);
        return ((double)high - low) / (picture.Range.High - picture.Range.Low);
    }

    /// <summary>The least and greatest finite sample but one value; (+∞, −∞) when there is none.</summary>
    public static (float Low, float High) FiniteSpan(IEnumerable<Plane<float>> planes, float except = float.NaN) =>
        Widest(planes.Select(plane => SpanOf(plane.Span, except)));

    /// <summary>The same for all channels of a picture, on many threads.</summary>
    public static (float Low, float High) FiniteSpan(Raster picture, Work work) => Widest(Scheduler.MapTiles<(float, float)>(
        work, TileGrid.Strips(picture.Size with { Z = picture.Planes.Count }),
        _ => strip => SpanOf(picture.Planes[strip.Z].Span.Slice(strip.Y * strip.Width, strip.Height * strip.Width), float.NaN)));

    private static (float Low, float High) Widest(IEnumerable<(float Low, float High)> spans) => spans.Aggregate(
        (Low: float.PositiveInfinity, High: float.NegativeInfinity),
        (all, span) => (Math.Min(all.Low, span.Low), Math.Max(all.High, span.High)));

    [MethodImpl(Jit.Hot)]
    private static (float Low, float High) SpanOf(ReadOnlySpan<float> samples, float except)
    {
        float low = float.PositiveInfinity, high = float.NegativeInfinity;
        Vector<float> lows = new(low), highs = new(high), excepted = new(except);
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        foreach (Vector<float> vector in vectors)
        {
            // Infinity becomes NaN, which fails both comparisons. Few vectors hold a new extreme, so this branch is cheap.
            Vector<float> finite = vector + (vector - vector);
            Vector<int> lower = Vector.LessThan(finite, lows), higher = Vector.GreaterThan(finite, highs);
            if ((lower | higher) != Vector<int>.Zero)
            {
                Vector<int> ignored = Vector.Equals(vector, excepted);
                lows = Vector.ConditionalSelect(Vector.AndNot(lower, ignored), vector, lows);
                highs = Vector.ConditionalSelect(Vector.AndNot(higher, ignored), vector, highs);
            }
        }

        foreach (float sample in samples[(vectors.Length * Vector<float>.Count)..])
        {
            if (float.IsFinite(sample) && sample != except)
            {
                (low, high) = (Math.Min(low, sample), Math.Max(high, sample));
            }
        }

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            (low, high) = (Math.Min(low, lows[lane]), Math.Max(high, highs[lane]));
        }

        return (low, high);
    }
}
