using EdgeSmoothing.Filters.Adaptive;
using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Filters.Variational;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Quality;

/// <summary>What matters when intensities are measured: thick slices, masks, means and faint spots.</summary>
internal sealed class ScienceQuality : IQualitySuite
{
    private static readonly (string Name, Denoiser Filter)[] Filters =
    [
        ("Remove-ImageNoise", new NoiseRemovalFilter()), ("NL-means", new NlMeansFilter()), ("Gaussian", new GaussianFilter()),
        ("Linear diffusion", new LinearDiffusionFilter()), ("Bilateral", new BilateralFilter()),
            ("Perona-Malik", new PeronaMalikFilter()),
        ("Total variation", new TotalVariationFilter()), ("Adaptive window", new AdaptiveWindowFilter()),
            ("LPA-ICI", new IciLpaFilter()),
        ("Two-class", new TwoClassFilter()), ("Adaptive Gaussian", new AdaptiveGaussianFilter()), ("ICI-DCT", new IciDctFilter()),
        ("Edge-enhancing", new EdgeEnhancingFilter()), ("Mumford-Shah", new MumfordShahFilter()),
    ];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image head = data.ReadAll("mri", "clean.*")[0];
        return ThickSlices(head, 5).Concat(ThickSlices(head, 2)).Concat(Masks(head)).Concat(Means()).Concat(Spots());
    }

    private static IEnumerable<Figure> ThickSlices(Image head, int thickness)
    {
        Image clean = Pictures.Draw(
            head.Width, head.Height, (x, y, z, _) =>
                Enumerable.Range(z * thickness, thickness).Average(i => head.GetSample(x, y, 0, i)),
            depth: head.Depth / thickness);
        Image noisy = clean.Noisy(9).WithVoxels(1, 1, thickness);
        foreach ((string name, Denoiser filter) in Filters.Where(entry => entry.Filter.FiltersVolumes))
        {
            double bySlice = noisy.AsPages().Through(filter).Psnr(clean);
            yield return new(
                $"1x1x{thickness} mm, gain over slice by slice: {name}", noisy.Through(filter).Psnr(clean) - bySlice, "dB",
                thickness == 5 ? -0.005 : null, Reference: $"slice by slice: {bySlice:F2}");
        }
    }

    private static IEnumerable<Figure> Masks(Image head)
    {
        float[] clean = head.ToArray(), noisy = head.Noisy(9).ToArray();
        bool[] inside = [.. clean.Select(value => value > 30)];
        int[] steps = [1, head.Width, head.Width * head.Height];
        int[] rim = [.. Enumerable.Range(steps[2], clean.Length - (2 * steps[2]))
            .Where(i => inside[i] && steps.Any(step => !inside[i - step] || !inside[i + step]))];
        Image Masked(float mark) => Image.FromArray(
            [.. noisy.Select((value, i) => inside[i] ? value : mark)], head.Width, head.Height, 1, head.Depth, isVolume: true);
        foreach ((string name, Denoiser filter) in Filters[..2])
        {
            float[] result = Masked(0).Through(filter).ToArray();
            yield return new($"Zeros around a masked head that change: {name}",
                result.Where((value, i) => !inside[i] && value != 0).Count(), "", 0)
            {
                LowerIsBetter = true,
                Format = "F0",
            };
            float[] unmasked = head.Noisy(9).Through(filter).ToArray();
            result = Masked(float.NaN).Through(filter).ToArray();
            yield return new($"Rim of a NaN mask, change of its mean: {name}", Math.Abs(Rim(result)), "%", 1,
                Reference: $"with no mask: {Rim(unmasked):F2} %")
            {
                LowerIsBetter = true,
            };
        }

        double Rim(float[] result) => 100 * ((rim.Average(i => result[i]) / rim.Average(i => noisy[i])) - 1);
    }

    /// <summary>The inside of a disc and the ground around it, from a few photons to many.</summary>
    private static IEnumerable<Figure> Means()
    {
        double Radius(int x, int y) => double.Hypot(x - 128, y - 128);
        Image[] fields = [.. new[] { (2, 6), (10, 30), (40, 160) }
            .Select(light => Counts(Pictures.Draw(256, 256, (x, y, _, _) => Radius(x, y) < 64 ? light.Item2 : light.Item1)))];
        int[][] regions = [.. new Func<double, bool>[] { radius => radius < 56, radius => radius > 72 }
            .Select(holds => Enumerable.Range(0, 256 * 256).Where(i => holds(Radius(i % 256, i / 256))).ToArray())];
        foreach ((string name, Denoiser filter) in Filters)
        {
            double worst = fields.Select(field => (Before: field.ToArray(), After: field.Through(filter).ToArray()))
                .Max(pair => regions.Max(
                    region => Math.Abs((region.Sum(i => (double)pair.After[i]) / region.Sum(i => (double)pair.Before[i])) - 1)));
            yield return new($"Largest change of a region's mean: {name}", 100 * worst, "%", 1) { LowerIsBetter = true };
        }
    }

    /// <summary>Spots of sigma 1.5 pixels on 10 photons. Flux is the light within 5 pixels, less the ground's.</summary>
    private static IEnumerable<Figure> Spots()
    {
        const int Side = 512, Pitch = 32, Ground = 10;
        double Radius(int i) => double.Hypot((i % Pitch) - (Pitch / 2), (i / Side % Pitch) - (Pitch / 2));
        double Flux(float[] samples) =>
            samples.Where((_, i) => Radius(i) <= 5).Average() - samples.Where((_, i) => Radius(i) > 12).Average();
        foreach (int peak in new[] { 8, 16, 40 })
        {
            Image field =
                Counts(Pictures.Draw(
                    Side, Side, (x, y, _, _) => Ground + (peak * Math.Exp(-Math.Pow(Radius((y * Side) + x) / 1.5, 2) / 2))));
            foreach ((string name, Denoiser filter) in Filters[..3])
            {
                yield return new($"Flux kept by spots of {peak} photons: {name}",
                    100 * Flux(field.Through(filter).ToArray()) / Flux(field.ToArray()), "%")
                {
                    Format = "F0",
                };
            }
        }
    }

    private static Image Counts(Image light) =>
        new NoiseGenerator { Kind = NoiseKind.Poisson, Sigma = Math.Sqrt(127.5), Seed = 1 }.Apply(light, "Noise", new Work())
            .Rounded();
}
