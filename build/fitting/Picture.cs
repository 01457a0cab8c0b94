using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Fitting;

/// <summary>A grey or colour picture in levels, with the arithmetic that the simulator is written in.</summary>
internal sealed record Picture(int Width, int Height, float[][] Planes)
{
    public int Channels => Planes.Length;

    public bool IsColor => Channels == 3;

    public Raster Raster => new(new(Width, Height, 1), Channels, IntensityRange.Byte, [.. Planes]);

    public float Mean => Planes.Average(plane => plane.Average());

    public static Picture Of(Raster raster) =>
        new(raster.Width, raster.Height, [.. raster.Planes.Select(plane => plane.ToArray())]);

    public static Picture Draw(int width, int height, Func<int, int, float> sample)
    {
        var plane = new float[width * height];
        for (int i = 0; i < plane.Length; i++)
        {
            plane[i] = sample(i % width, i / width);
        }

        return new(width, height, [plane]);
    }

    /// <summary>A smooth random surface of about unit deviation, with hills about <paramref name="size"/> pixels wide.</summary>
    public static Picture Field(Dice dice, int width, int height, float size) =>
        Draw((int)(width / size) + 4, (int)(height / size) + 4, (_, _) => 1.2f * dice.Normal())
            .Resample(1, 1, 1 / size, width, height);

    public static Picture operator +(Picture a, Picture b) => a.Zip(b, (to, x, y) => Rows.AddScaled(to, x, y, 1));

    public static Picture operator -(Picture a, Picture b) => a.Zip(b, (to, x, y) => Rows.AddScaled(to, x, y, -1));

    public static Picture operator *(Picture a, Picture b) => a.Zip(b, (to, x, y) => Rows.Multiply(to, x, y));

    public static Picture operator *(Picture a, float factor) => a.Zip(a, (to, x, _) => Rows.Scale(to, x, factor));

    public static Picture operator +(Picture a, float offset) => a.Zip(a, (to, x, _) => Rows.Scale(to, x, 1, offset));

    public Picture Map(Converter<float, float> change) =>
        this with { Planes = [.. Planes.Select(plane => Array.ConvertAll(plane, change))] };

    /// <summary>The other picture where the share is 1, and this one where it is 0.</summary>
    public Picture Blend(Picture other, Picture share) => this + ((other - this) * share);

    public Picture Clipped() => Map(sample => Math.Clamp(sample, 0, 255));

    public Picture Rounded() => Map(sample => MathF.Round(Math.Clamp(sample, 0, 255)));

    public Picture Grey() => IsColor ? (Channel(0) + Channel(1) + Channel(2)) * (1f / 3) : this;

    /// <summary>In colour, with each channel multiplied by its own factor.</summary>
    public Picture Tinted(float red, float green, float blue) =>
        this with { Planes = [(Channel(0) * red).Planes[0], (Channel(1) * green).Planes[0], (Channel(2) * blue).Planes[0]] };

    public Picture Blur(double sigma) => Of(new GaussianFilter { Sigma = sigma }.Apply(Raster, new FilterContext(new Work(1))));

    public Picture Sharpen(float amount, double sigma) => this + ((this - Blur(sigma)) * amount);

    public Picture Transposed() => new(
        Height, Width, [.. Planes.Select(plane => Draw(Height, Width, (x, y) => plane[(x * Width) + y]).Planes[0])]);

    public Picture Crop(int left, int top, int width, int height) => new(
        width,
        height,
        [.. Planes.Select(plane => Draw(width, height, (x, y) => plane[((top + y) * Width) + left + x]).Planes[0])]);

    /// <summary>
    /// A part of the picture at another size, by bicubic interpolation that is widened to average when it shrinks.
    /// </summary>
    /// <param name="step">The pixels of this picture from one of the result to the next.</param>
    public Picture Resample(float left, float top, float step, int width, int height) =>
        ResampleRows(top, step, height).Transposed().ResampleRows(left, step, width).Transposed();

    /// <summary>The Catmull-Rom kernel.</summary>
    private static float Cubic(float t) =>
        t < 1 ? (((1.5f * t) - 2.5f) * t * t) + 1 : t < 2 ? -0.5f * (t - 1) * (t - 2) * (t - 2) : 0;

    private Picture Channel(int channel) => this with { Planes = [Planes[channel % Channels]] };

    private Picture ResampleRows(float top, float step, int height)
    {
        float[][] planes = [.. Planes.Select(_ => new float[Width * height])];
        float width = Math.Max(1, step);
        for (int y = 0; y < height; y++)
        {
            float centre = top + ((y + 0.5f) * step) - 0.5f;
            int first = (int)MathF.Ceiling(centre - (2 * width));
            float[] taps =
                [.. Enumerable.Range(first, (int)(4 * width) + 1).Select(row => Cubic(Math.Abs(row - centre) / width))];
            float total = taps.Sum();
            for (int i = 0; i < taps.Length * Channels; i++)
            {
                (int channel, int tap) = Math.DivRem(i, taps.Length);
                Span<float> row = planes[channel].AsSpan(y * Width, Width);
                Rows.AddScaled(row, row, Planes[channel].AsSpan(Border.Mirror(first + tap, Height) * Width), taps[tap] / total);
            }
        }

        return new(Width, height, planes);
    }

    /// <summary>A grey picture serves every channel of a colour one.</summary>
    private Picture Zip(Picture other, Action<float[], float[], float[]> combine)
    {
        var planes = new float[Math.Max(Channels, other.Channels)][];
        for (int c = 0; c < planes.Length; c++)
        {
            planes[c] = GC.AllocateUninitializedArray<float>(Width * Height);
            combine(planes[c], Planes[c % Channels], other.Planes[c % other.Channels]);
        }

        return this with { Planes = planes };
    }
}
