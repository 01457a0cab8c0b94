namespace EdgeSmoothing.Noise;

/// <summary>
/// A sensor and the development of its raw data. The scene is taken back to light, sampled through a Bayer mosaic with
/// photon and read noise, and then white-balanced, demosaiced, put through a colour matrix, clipped and given the sRGB curve.
/// Samples run from 0 to 1.
/// </summary>
internal sealed record Camera
{
    /// <summary>The variance of a raw sample x is Shot·x + Read².</summary>
    public double Shot { get; init; }

    public double Read { get; init; }

    public float RedGain { get; init; } = 1.9f;

    public float BlueGain { get; init; } = 1.7f;

    /// <summary>How far the colour matrix pulls the channels apart; 0 for not at all.</summary>
    public float Saturation { get; init; } = 0.8f;

    /// <summary>Whether raw samples below black are cut off, which tints the shadows.</summary>
    public bool ClipsRaw { get; init; }

    /// <summary>Null for a sensor that has all three colours at every pixel, as after shrinking a picture.</summary>
    public Demosaic? Mosaic { get; init; } = new();

    private float[] Gains => [RedGain, 1, BlueGain];

    /// <summary>A typical matrix from a sensor's colours to sRGB, row by row. Each row sums to 1, so grey stays grey.</summary>
    private float[] ColorMatrix =>
    [
        .. new[] { 0.6f, -0.45f, -0.15f, -0.2f, 0.45f, -0.25f, 0, -0.5f, 0.5f }
            .Select((pull, i) => (Saturation * pull) + (i % 4 == 0 ? 1 : 0)),
    ];

    /// <summary>The raw planes of red, green and blue that a scene gives, with no noise.</summary>
    [MethodImpl(Jit.Hot)]
    public float[][] Expose(float[][] scene)
    {
        float[][] raw = [.. scene.Select(plane => Array.ConvertAll(plane, ToLight))];
        float[] m = ColorMatrix, gains = Gains;
        var matrix = new System.Numerics.Matrix4x4(m[0], m[1], m[2], 0, m[3], m[4], m[5], 0, m[6], m[7], m[8], 0, 0, 0, 0, 1);
        _ = System.Numerics.Matrix4x4.Invert(matrix, out System.Numerics.Matrix4x4 inverse);
        Transform(raw, [.. Enumerable.Range(0, 9).Select(i => inverse[i / 3, i % 3] / gains[i / 3])]);
        return raw;
    }

    /// <summary>The picture that raw planes give, with noise drawn from the stream.</summary>
    [MethodImpl(Jit.Hot)]
    public float[][] Develop(float[][] raw, int width, RandomStream random)
    {
        (float[] gains, int area) = (Gains, raw[0].Length);
        float Sense(int channel, int pixel)
        {
            double light = Math.Max(0, raw[channel][pixel]), variance = (Shot * light) + (Read * Read);
            double sample = variance > 0 ? light + (random.Normal() * Math.Sqrt(variance)) : light;
            return (float)(ClipsRaw ? Math.Max(0, sample) : sample) * gains[channel];
        }

        float[][] planes = [.. Enumerable.Range(0, Mosaic is null ? 3 : 1).Select(_ => new float[area])];
        for (int plane = 0; plane < planes.Length; plane++)
        {
            for (int pixel = 0; pixel < area; pixel++)
            {
                planes[plane][pixel] = Sense(Mosaic is null ? plane : Demosaic.ColorAt(pixel % width, pixel / width), pixel);
            }
        }

        planes = Mosaic?.Apply(planes[0], width) ?? planes;
        Transform(planes, ColorMatrix);
        return [.. planes.Select(plane => Array.ConvertAll(plane, FromLight))];
    }

    [MethodImpl(Jit.Hot)]
    private static void Transform(float[][] planes, float[] matrix)
    {
        float[][] source = [.. planes.Select(plane => (float[])plane.Clone())];
        for (int row = 0; row < 3; row++)
        {
            Rows.Mix(planes[row], source[0], matrix[3 * row], source[1], matrix[(3 * row) + 1], source[2], matrix[(3 * row) + 2]);
        }
    }

    /// <summary>The sRGB curves of IEC 61966-2-1. Anything that is not a number counts as black.</summary>
    [MethodImpl(Jit.Hot)]
    private static float ToLight(float value) =>
        !(value > 0) ? 0 : value <= 0.04045f ? value / 12.92f : MathF.Pow((Math.Min(1, value) + 0.055f) / 1.055f, 2.4f);

    [MethodImpl(Jit.Hot)]
    private static float FromLight(float light) =>
        !(light > 0) ? 0 : light <= 0.0031308f ? 12.92f * light : (1.055f * MathF.Pow(Math.Min(1, light), 1 / 2.4f)) - 0.055f;
}
