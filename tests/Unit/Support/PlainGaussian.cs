namespace EdgeSmoothing.Tests;

internal static class PlainGaussian
{
    /// <summary>A Gaussian cut at round(3·sigma), along slices too if this is a volume.</summary>
    public static Plain Blurred(this Plain image, double sigma)
    {
        int radius = (int)Math.Floor((3 * sigma) + 0.5);
        int[] offsets = [.. Enumerable.Range(-radius, (2 * radius) + 1)];
        double[] bell = [.. offsets.Select(k => k == 0 ? 1 : Math.Exp(-k * k / (2 * sigma * sigma)))];
        double total = bell.Sum();
        Plain Along(Plain f, int dx, int dy, int dz) =>
            f.Map((x, y, z, c) => offsets.Sum(k => bell[k + radius] * f[x + (k * dx), y + (k * dy), z + (k * dz), c]) / total);
        Plain flat = Along(Along(image, 1, 0, 0), 0, 1, 0);
        return image.Depth > 1 ? Along(flat, 0, 0, 1) : flat;
    }
}
