using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>
/// How an image's noise compares with its detail, as a length: the sigma of the Gaussian blur that comes closest to the
/// clean image. The error of a blur G is known without that image, by Stein's unbiased estimate:
/// mean (Gf − f)² + 2·(the noise's covariance with its own blur) − noise variance.
/// </summary>
internal static class SmoothingScale
{
    /// <summary>A narrower Gaussian has side taps under 0.4%, and leaves the image as it is.</summary>
    private const double Smallest = 0.3;

    /// <summary>A patch with less than this share of the noise's variance lacks it.</summary>
    private const double QuietShare = 0.3;

    private const int Candidates = 14;
    private const double Ratio = 1.2;
    private const int SamplesPerSide = 8;
    private const int SampleSide = 32;

    /// <summary>A blur across slices too removes as much noise with a smaller sigma.</summary>
    private const double VolumeFactor = 0.8;

    private static readonly GaussianKernel[] Kernels =
        [.. Enumerable.Range(0, Candidates).Select(i => new GaussianKernel(Sigma(i)))];

    /// <summary>The scale in pixels, from 0.3 to 3.2; up to a fifth less in a volume.</summary>
    public static double Measure(Raster input, NoiseProfile noise, Work work, double sliceGap = 1)
    {
        double[] residuals = MeanResiduals(input, noise.Sigma, work);
        double[] risks = [.. Kernels.Select((kernel, i) => residuals[i] + (2 * Passed(kernel, noise.Pooled)))];
        int best = Array.IndexOf(risks, risks.Min());

        // A parabola through the best three makes the result a continuous function of the image.
        double place = best;
        if (best is > 0 and < Candidates - 1 && risks[best - 1] + risks[best + 1] - (2 * risks[best]) is > 0 and var curvature)
        {
            place += (risks[best - 1] - risks[best + 1]) / (2 * curvature);
        }

        return Sigma(place) * (input.IsVolume && sliceGap < 2 ? VolumeFactor + ((1 - VolumeFactor) * (sliceGap - 1)) : 1);
    }

    private static double Sigma(double candidate) => Smallest * Math.Pow(Ratio, candidate);

    /// <summary>
    /// The covariance of noise with its blur: the variance at each frequency times the kernel's response there.
    /// </summary>
    private static double Passed(GaussianKernel kernel, NoiseSpectrum noise) => noise.Variance(NoiseSpectrum.Response(frequency =>
    {
        double response = kernel.Taps[0];
        for (int k = 1; k <= kernel.Radius; k++)
        {
            response += 2 * kernel.Taps[k] * double.CosPi(k * frequency);
        }

        return response;
    }));

    /// <summary>Mean (Gf − f)² for each candidate. Patches that lack the noise, as a quiet sky does, are left out.</summary>
    private static double[] MeanResiduals(Raster input, double sigma, Work work)
    {
        Tile[] patches = Patches(input);
        var residuals = new double[patches.Length][];
        Extent size = patches[0].Size, halo = Extent.Radius(Kernels[^1].Radius, volume: false);
        Scheduler.For(work, patches.Length, scratch =>
        {
            Block samples = new(scratch, input.Channels, size, halo), blurred = new(scratch, 1, size, default);
            var blur = new GaussianBlur(scratch, size, halo);
            return index =>
            {
                Tile patch = patches[index];
                samples.Load(input, patch);
                residuals[index] = [.. Kernels.Select(kernel => Residual(blur, kernel, samples, blurred, patch.AtOrigin()))];
            };
        });

        // The widest blur takes nearly all the noise. The second bound keeps a high strength from ruling out every patch.
        double least = Math.Min(QuietShare * sigma * sigma, QuietShare * QuietShare * residuals.Average(patch => patch[^1]));
        double[][] varied = [.. residuals.Where(patch => patch[^1] > least).DefaultIfEmpty(residuals[0])];
        return [.. Enumerable.Range(0, Candidates).Select(i => varied.Average(patch => patch[i]))];
    }

    [MethodImpl(Jit.Hot)]
    private static double Residual(GaussianBlur blur, GaussianKernel kernel, Block samples, Block blurred, Tile patch)
    {
        double sum = 0;
        for (int channel = 0; channel < samples.Channels; channel++)
        {
            blur.Apply(kernel, samples, channel, blurred, 0, patch);
            for (int y = 0; y < patch.Height; y++)
            {
                Span<float> row = blurred.Row(0, 0, y, 0, patch.Width);
                Rows.AddScaled(row, row, samples.Row(channel, 0, y, 0, patch.Width), -1);
                sum += Rows.Dot(row, row);
            }
        }

        return sum / (samples.Channels * patch.Size.Count);
    }

    /// <summary>Patches spread evenly over the image and its slices, without those centred on a hidden pixel.</summary>
    private static Tile[] Patches(Raster input)
    {
        int width = Math.Min(SampleSide, input.Width), height = Math.Min(SampleSide, input.Height);
        const int Count = SamplesPerSide * SamplesPerSide;
        Tile[] all =
        [
            .. Enumerable.Range(0, Count).Select(i => new Tile(
                Spread(i % SamplesPerSide, SamplesPerSide, input.Width - width),
                Spread(i / SamplesPerSide, SamplesPerSide, input.Height - height),
                Spread(i * 27 % Count, Count, input.Depth),
                width,
                height,
                1)).Distinct(),
        ];
        Tile[] visible =
            [.. all.Where(p => input.Hidden?[p.Z][((p.Y + (height / 2)) * input.Width) + p.X + (width / 2)] != true)];
        return visible.Length > 0 ? visible : all;

        static int Spread(int index, int count, int room) => (int)((index + 0.5) * room / count);
    }
}
