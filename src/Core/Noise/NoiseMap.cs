namespace EdgeSmoothing.Noise;

/// <summary>
/// The one description of an image's noise: a <see cref="NoiseProfile"/> for each cell of 16×16 pixels, in each slice.
/// A map of a single cell stands for noise that is the same everywhere.
/// </summary>
internal sealed class NoiseMap
{
    public const int CellSize = 16;

    /// <summary>What it is called among an image's maps.</summary>
    public const string Name = "Noise";

    private const double Outliers = 0.01;

    private readonly CellTable _profiles;

    /// <param name="weights">How much each cell counts in what is said of the whole image.</param>
    [MethodImpl(Jit.Hot)]
    public NoiseMap(CellTable profiles, float[] weights, bool isColor)
    {
        (_profiles, Weights, IsColor) = (profiles, weights, isColor);
        var sigmas = new float[weights.Length];
        ProfileMean mean = default, typical = default;
        for (int cell = 0; cell < sigmas.Length; cell++)
        {
            NoiseProfile profile = this[cell];
            sigmas[cell] = (float)profile.Sigma;
            mean.Add(profile, weights[cell]);
            typical.Add(profile, (double)weights[cell] * sigmas[cell]);
        }

        (Mean, Typical, Sigmas) = (mean.Result, typical.Result, new(Cells, sigmas));
    }

    public Extent Cells => _profiles.Cells;

    public bool IsColor { get; }

    /// <summary>Little for a cell that is hidden, constant or mostly outside the image, and otherwise about 1.</summary>
    public float[] Weights { get; }

    /// <summary>The noise of the image as a whole.</summary>
    public NoiseProfile Mean { get; }

    /// <summary>The one level that serves the image best. Cells count by their noise, so a quiet sky does not lower it.</summary>
    public NoiseProfile Typical { get; }

    /// <summary>The deviation of a sample in each cell.</summary>
    public CellSurface Sigmas { get; }

    public bool IsNegligible => Mean.IsNegligible;

    public NoiseProfile this[int cell]
    {
        [MethodImpl(Jit.Inline)]
        get => NoiseProfile.Read(_profiles[cell], IsColor);
    }

    public static Extent CellsOf(Extent image) => new(CellsAlong(image.X), CellsAlong(image.Y), image.Z);

    public static NoiseMap Even(NoiseProfile profile) => Build(new(1, 1, 1), [1], _ => profile);

    [MethodImpl(Jit.Hot)]
    public static NoiseMap Build(Extent cells, float[] weights, Func<int, NoiseProfile> profileOf)
    {
        var profiles = new CellTable(cells, NoiseProfile.Length);
        bool isColor = false;
        for (int cell = 0; cell < weights.Length; cell++)
        {
            NoiseProfile profile = profileOf(cell);
            profile.Write(profiles[cell]);
            isColor = profile.IsColor;
        }

        return new(profiles, weights, isColor);
    }

    public NoiseMap Select(Func<NoiseProfile, int, NoiseProfile> change) =>
        Build(Cells, Weights, [MethodImpl(Jit.Hot)] (cell) => change(this[cell], cell));

    public NoiseMap Times(double factor) =>
        factor == 1 ? this : Select([MethodImpl(Jit.Hot)] (profile, _) => profile * factor);

    /// <summary>The noise of the image at half size, where a cell is half as wide.</summary>
    public NoiseMap Halved() => Select([MethodImpl(Jit.Hot)] (profile, _) =>
        profile with { Luma = profile.Luma.Halved(), Chroma = profile.Chroma.Halved() });

    /// <summary>One number of each cell's profile.</summary>
    [MethodImpl(Jit.Hot)]
    public CellSurface Surface(Func<NoiseProfile, float> value)
    {
        var values = new float[Weights.Length];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = value(this[cell]);
        }

        return new(Cells, values);
    }

    /// <summary>The mean over the cells that a box of pixels touches, in an image that was halved so many times.</summary>
    [MethodImpl(Jit.Hot)]
    public NoiseProfile Within(Tile pixels, int halvings)
    {
        int side = CellSize >> halvings;
        (int left, int right) = Reach(pixels.X, pixels.Width, side, Cells.X);
        (int top, int bottom) = Reach(pixels.Y, pixels.Height, side, Cells.Y);
        (int front, int back) = Reach(pixels.Z, pixels.Depth, 1, Cells.Z);
        ProfileMean mean = default;
        for (int z = front; z <= back; z++)
        {
            for (int y = top; y <= bottom; y++)
            {
                for (int x = left; x <= right; x++)
                {
                    mean.Add(NoiseProfile.Read(_profiles[x, y, z], IsColor), 1);
                }
            }
        }

        return mean.Result;

        static (int First, int Last) Reach(int start, int length, int side, int cells) =>
            (Math.Clamp(start / side, 0, cells - 1), Math.Clamp((start + length - 1) / side, 0, cells - 1));
    }

    /// <summary>The deviation that a share of the cells that count lie below.</summary>
    [MethodImpl(Jit.Hot)]
    public double Quantile(double share)
    {
        (float least, int count) = (Samples.FiniteSpan([Weights]).High / 2, 0);
        var sigmas = new float[Weights.Length];
        for (int cell = 0; cell < sigmas.Length; cell++)
        {
            sigmas[count] = Sigmas.Values[cell];
            count += Weights[cell] >= least ? 1 : 0;
        }

        return Statistics.Quantile(sigmas.AsSpan(0, count), share);
    }

    /// <summary>The deviation in the quietest and in the noisiest part, less a few odd cells at either end.</summary>
    public (double Low, double High) Spread() =>
        (Math.Min(Mean.Sigma, Quantile(Outliers)), Math.Max(Mean.Sigma, Quantile(1 - Outliers)));

    /// <summary>The deviation at each pixel in levels, as a picture that is white at the greatest.</summary>
    public Raster ToRaster(Extent size, Work work) =>
        Sigmas.ToRaster(size, new(0, IsNegligible ? 1 : Sigmas.Values.Max()), work);

    private static int CellsAlong(int pixels) => ((pixels - 1) / CellSize) + 1;
}
