namespace EdgeSmoothing.Noise;

/// <summary>Adds synthetic noise to the colour channels. Nothing is rounded or clipped until the image is exported.</summary>
internal sealed record NoiseGenerator
{
    public const double DefaultSigma = 25;
    public const double DefaultDensity = 0.05;

    private const double MidGrey = 127.5;

    public NoiseKind Kind { get; init; }

    /// <summary>The deviation in levels; where it depends on the brightness, that at mid-grey.</summary>
    public double Sigma { get; init; } = DefaultSigma;

    /// <summary>The share of pixels that impulse noise replaces.</summary>
    public double Density { get; init; } = DefaultDensity;

    public int Seed { get; init; }

    public Image Apply(Image image, string stepName, Work work)
    {
        ImagePart whole = ImagePart.Whole(image);
        Raster clean = whole.Color, noisy = clean.AllocateLike();
        if (Kind == NoiseKind.Camera)
        {
            Camera camera = CameraNoise.For(Sigma, clean.Channels);
            Scheduler.For(work, clean.Depth, _ => z => CameraNoise.Add(camera, clean, noisy, z, new RandomStream(Seed, z)));
        }
        else
        {
            Scheduler.ForEachRow(work, clean.Size, (y, z) =>
            {
                for (int channel = 0; channel < clean.Channels; channel++)
                {
                    // An impulse or a speckle hits every channel of a pixel, so there the channels share a stream.
                    long stream =
                        ((((long)z * clean.Height) + y) * 4) + (Kind is NoiseKind.Impulse or NoiseKind.Speckle ? 0 : channel);
                    AddToRow(clean.Row(channel, y, z), noisy.Row(channel, y, z), clean.Range, new RandomStream(Seed, stream));
                }
            });
        }

        HiddenPixels.RestoreNoData(clean, image.NoData, noisy);
        var step = new HistoryStep(
            stepName,
            [new(nameof(Kind), Kind), Kind == NoiseKind.Impulse ? new(nameof(Density), Density) : new("NoiseSigma", Sigma),
                new(nameof(Seed), Seed)]);
        work.Note($"{step}");
        return image.After(step, whole.WithExtra(noisy));
    }

    [MethodImpl(Jit.Hot)]
    private void AddToRow(ReadOnlySpan<float> clean, Span<float> noisy, IntensityRange range, RandomStream random)
    {
        double photon = Sigma * Sigma / MidGrey * range.Level, native = Sigma * range.Level;

        // exp(s·n − s²/2) has the mean 1 and the variance exp(s²) − 1.
        double speckle = Math.Sqrt(Math.Log(1 + Math.Pow(Sigma / MidGrey, 2))), zero = Math.Min(0, range.Low);
        for (int x = 0; x < clean.Length; x++)
        {
            double value = clean[x];
            double result = Kind switch
            {
                NoiseKind.Gaussian => value + (random.Normal() * Sigma * range.Level),
                NoiseKind.Poisson when photon > 0 && value > range.Low =>
                    range.Low + (photon * random.Poisson((value - range.Low) / photon)),
                NoiseKind.Rician when native > 0 =>
                    zero + double.Hypot(value - zero + (random.Normal() * native), random.Normal() * native),
                NoiseKind.Speckle => value + ((value - range.Low) * (Math.Exp(speckle * (random.Normal() - (speckle / 2))) - 1)),
                NoiseKind.Impulse when random.Uniform() is var draw && draw < Density =>
                    draw < Density / 2 ? range.Low : range.High,
                _ => value,
            };
            noisy[x] = double.IsFinite(value) ? (float)Math.Clamp(result, float.MinValue, float.MaxValue) : clean[x];
        }
    }
}
