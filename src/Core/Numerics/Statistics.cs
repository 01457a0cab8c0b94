namespace EdgeSmoothing.Numerics;

/// <summary>The robust summaries that noise estimates are made of.</summary>
internal static class Statistics
{
    /// <summary>The median of |x| for a standard normal x.</summary>
    public const double MedianDeviation = 0.6744897501960817;

    /// <summary>The value that a share of the others lies below, interpolated; 0 of none. Reorders the values.</summary>
    public static float Quantile(Span<float> values, double share)
    {
        if (values.IsEmpty)
        {
            return 0;
        }

        double position = share * (values.Length - 1);
        float below = QuickSelect.Place(values, (int)position), part = (float)(position % 1);
        return part == 0 ? below : below + ((QuickSelect.Place(values[((int)position + 1)..], 0) - below) * part);
    }

    public static float Median(Span<float> values) => Quantile(values, 0.5);

    /// <summary>One deviation for several equally large groups: the root of their mean variance.</summary>
    public static double Pool(IEnumerable<double> sigmas) => Math.Sqrt(sigmas.Average(sigma => sigma * sigma));

    /// <summary>
    /// 0 at <paramref name="from"/> and beyond it, 1 at <paramref name="to"/> and beyond it, and straight between.
    /// </summary>
    public static double Ramp(double value, double from, double to) => Math.Clamp((value - from) / (to - from), 0, 1);
}
