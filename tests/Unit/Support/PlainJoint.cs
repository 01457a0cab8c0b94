namespace EdgeSmoothing.Tests;

internal static class PlainJoint
{
    /// <summary>The joint bilateral filter over a disc or a ball, with the sum of the guide's absolute differences.</summary>
    public static Plain Filter(Plain f, Plain guide, double sigma, double range, int radius)
    {
        var window = f.Window(radius).Where(k => (k.X * k.X) + (k.Y * k.Y) + (k.Z * k.Z) <= radius * radius).ToArray();
        return f.Map((x, y, z, c) =>
        {
            double sum = 0, total = 0;
            foreach ((int i, int j, int k) in window)
            {
                double d =
                    Enumerable.Range(0, guide.Channels).Sum(n => Math.Abs(guide[x + i, y + j, z + k, n] - guide[x, y, z, n]));
                double weight = Math.Exp((-((i * i) + (j * j) + (k * k)) / (2 * sigma * sigma)) - (d * d / (2 * range * range)));
                (sum, total) = (sum + (weight * f[x + i, y + j, z + k, c]), total + weight);
            }

            return sum / total;
        });
    }
}
