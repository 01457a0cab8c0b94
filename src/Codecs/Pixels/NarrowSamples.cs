namespace EdgeSmoothing.Codecs;

/// <summary>Samples of fewer than 8 bits. In memory they are spread over 0 to 255, as a viewer shows them.</summary>
internal static class NarrowSamples
{
    [MethodImpl(Jit.Hot)]
    public static void Widen(Raster pixels, int maximum)
    {
        foreach (Plane<float> plane in pixels.Planes)
        {
            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = MathF.Round(plane[i] * 255 / maximum);
            }
        }
    }

    /// <summary>Whether every sample, once rounded, is one that <see cref="Widen"/> can give.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool Fit(Plane<float> plane, int maximum)
    {
        foreach (float sample in plane)
        {
            float whole = MathF.Round(Math.Clamp(sample, 0, 255));
            if (MathF.Round(MathF.Round(whole * maximum / 255) * 255 / maximum) != whole)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The bits for which this is the largest value, or null if it is not one less than a power of two.</summary>
    public static int? BitsOf(int? maximum) => maximum is { } value && int.IsPow2(value + 1) ? int.Log2(value + 1) : null;
}
