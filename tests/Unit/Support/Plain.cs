namespace EdgeSmoothing.Tests;

/// <summary>An image in doubles with mirrored borders: what the plain versions of the kernels are written on.</summary>
internal sealed class Plain(int width, int height, int depth, int channels)
{
    private readonly double[] _samples = new double[width * height * depth * channels];

    public int Width => width;

    public int Height => height;

    public int Depth => depth;

    public int Channels => channels;

    public double this[int x, int y, int z = 0, int c = 0] =>
        _samples[(((((Mirror(z, depth) * channels) + c) * height) + Mirror(y, height)) * width) + Mirror(x, width)];

    public static Plain Of(Image image) =>
        new Plain(image.Width, image.Height, image.Depth, image.Channels).Map((x, y, z, c) => image.GetSample(x, y, c, z));

    /// <summary>Every offset within a radius, along slices too if this is a volume.</summary>
    public (int X, int Y, int Z)[] Window(int radius) =>
    [
        .. from z in depth > 1 ? Enumerable.Range(-radius, (2 * radius) + 1) : [0]
           from y in Enumerable.Range(-radius, (2 * radius) + 1)
           from x in Enumerable.Range(-radius, (2 * radius) + 1)
           select (x, y, z),
    ];

    /// <summary>A new image of this shape, from a formula of (x, y, z, channel).</summary>
    public Plain Map(Func<int, int, int, int, double> formula)
    {
        var result = new Plain(width, height, depth, channels);
        for (int i = 0; i < _samples.Length; i++)
        {
            int plane = i / (width * height);
            result._samples[i] = formula(i % width, i / width % height, plane / channels, plane % channels);
        }

        return result;
    }

    public Image ToImage() => Pictures.Draw(width, height, (x, y, z, c) => this[x, y, z, c], channels, depth);

    private static int Mirror(int index, int length) =>
        index < 0 ? Mirror(-1 - index, length) : index >= length ? Mirror((2 * length) - 1 - index, length) : index;
}
