namespace EdgeSmoothing.Codecs;

/// <summary>CIE Lab to sRGB, with Lab's white taken to sRGB's.</summary>
internal static class LabColor
{
    /// <summary>
    /// From XYZ under D50, each as a share of white's, to linear sRGB by Bradford's adaptation. Each row sums to 1.
    /// </summary>
    private static readonly double[][] ToRgb =
        [[3.021727, -1.616867, -0.404860], [-0.943748, 1.916142, 0.027606], [0.069371, -0.228991, 1.159620]];

    /// <summary>Changes the first three channels in place. L runs over the samples' range; a and b are signed.</summary>
    public static void Convert(Raster pixels, Work work) =>
        Scheduler.ForEachRow(work.Part(0), pixels.Size, [MethodImpl(Jit.Hot)] (y, z) =>
    {
        double white = pixels.Range.High, unit = (white + 1) / 256;
        for (int x = 0; x < pixels.Width; x++)
        {
            double Signed(int channel) =>
                pixels.Row(channel, y, z)[x] is var raw && raw > white / 2 ? (raw - white - 1) / unit : raw / unit;
            double fy = ((100 * pixels.Row(0, y, z)[x] / white) + 16) / 116;
            (double cx, double cy, double cz) = (Cube(fy + (Signed(1) / 500)), Cube(fy), Cube(fy - (Signed(2) / 200)));
            for (int channel = 0; channel < 3; channel++)
            {
                double light = Math.Clamp((ToRgb[channel][0] * cx) + (ToRgb[channel][1] * cy) + (ToRgb[channel][2] * cz), 0, 1);
                double coded = light <= 0.0031308 ? 12.92 * light : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055;
                pixels.Row(channel, y, z)[x] = (float)Math.Round(white * coded);
            }
        }
    });

    /// <summary>The inverse of Lab's cube root, which is a straight line near black.</summary>
    private static double Cube(double f) => f > 6.0 / 29 ? f * f * f : 3 * Math.Pow(6.0 / 29, 2) * (f - (4.0 / 29));
}
