namespace EdgeSmoothing.Noise;

/// <summary>
/// Fills in the colours that a Bayer mosaic lacks. Green is the mean of its neighbours plus some of the pixel's own
/// curvature, and red and blue are interpolated as their difference from green (Hamilton and Adams).
/// </summary>
internal sealed record Demosaic
{
    /// <summary>How much detail the channels share: 1 as described, and 0 for plain bilinear interpolation.</summary>
    public float Sharing { get; init; } = 1;

    /// <summary>Whether green is taken along the smoother axis alone.</summary>
    public bool FollowsEdges { get; init; }

    /// <summary>The channel that a pixel of the mosaic measures.</summary>
    [MethodImpl(Jit.Inline)]
    public static int ColorAt(int x, int y) => (x & 1) + (y & 1);

    [MethodImpl(Jit.Hot)]
    public float[][] Apply(float[] mosaic, int width)
    {
        int height = mosaic.Length / width;
        float[] green = new float[mosaic.Length], differences = new float[mosaic.Length];
        for (int pixel = 0; pixel < mosaic.Length; pixel++)
        {
            (int y, int x) = Math.DivRem(pixel, width);
            green[pixel] = ColorAt(x, y) == 1 ? mosaic[pixel] : Green(x, y);
            differences[pixel] = mosaic[pixel] - (Sharing * green[pixel]);
        }

        return [RedOrBlue(0), green, RedOrBlue(1)];

        float Green(int x, int y)
        {
            (float across, float roughAcross) = Along(x, y, 1, 0);
            (float down, float roughDown) = Along(x, y, 0, 1);
            return !FollowsEdges || roughAcross == roughDown ? (across + down) / 2 : roughAcross < roughDown ? across : down;
        }

        (float Value, float Roughness) Along(int x, int y, int dx, int dy)
        {
            float before = At(mosaic, x - dx, y - dy), after = At(mosaic, x + dx, y + dy);
            float bend = (2 * At(mosaic, x, y)) - At(mosaic, x - (2 * dx), y - (2 * dy)) - At(mosaic, x + (2 * dx), y + (2 * dy));
            return (((before + after) / 2) + (Sharing * bend / 4), Math.Abs(before - after) + Math.Abs(bend));
        }

        // Red lies on even rows and columns, and blue on odd ones.
        float[] RedOrBlue(int parity)
        {
            var plane = new float[mosaic.Length];
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                (int y, int x) = Math.DivRem(pixel, width);
                int dx = (x ^ parity) & 1, dy = (y ^ parity) & 1;
                float sum = At(differences, x - dx, y - dy) + At(differences, x + dx, y - dy)
                    + At(differences, x - dx, y + dy) + At(differences, x + dx, y + dy);
                plane[pixel] = (sum / 4) + (Sharing * green[pixel]);
            }

            return plane;
        }

        [MethodImpl(Jit.Inline)]
        float At(float[] plane, int x, int y) => plane[(Reflect(y, height) * width) + Reflect(x, width)];
    }

    /// <summary>Mirrors without repeating the edge, which keeps the colour of a pixel.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Reflect(int index, int length) =>
        (uint)index < (uint)length ? index : Math.Clamp(index < 0 ? -index : (2 * (length - 1)) - index, 0, length - 1);
}
