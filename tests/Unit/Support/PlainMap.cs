using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests;

/// <summary>Noise maps for tests, and what they mean for a pixel, from the formulas.</summary>
internal static class PlainMap
{
    public static NoiseSpectrum Spectrum(params float[] knots) => NoiseSpectrum.Read(knots);

    /// <summary>A map whose noise is a formula of the cell (x, y, z).</summary>
    public static NoiseMap Of(Image image, Func<int, int, int, NoiseProfile> noise)
    {
        Extent cells = NoiseMap.CellsOf(image.Pixels.Size);
        return NoiseMap.Build(
            cells, [.. Enumerable.Repeat(1f, (int)cells.Count)],
            i => noise(i % cells.X, i / cells.X % cells.Y, i / cells.X / cells.Y));
    }

    /// <summary>Bilinear between the centres of the cells, as a sum of hat functions.</summary>
    public static double At(CellSurface surface, int x, int y, int z, int cellSize = 16)
    {
        Extent cells = surface.Cells;
        double Hat(int pixel, int cell, int count) =>
            Math.Max(0, 1 - Math.Abs(Math.Clamp(((pixel + 0.5) / cellSize) - 0.5, 0, count - 1) - cell));
        double sum = 0;
        for (int i = 0, first = Math.Clamp(z, 0, cells.Z - 1) * cells.X * cells.Y; i < cells.X * cells.Y; i++)
        {
            sum += Hat(x, i % cells.X, cells.X) * Hat(y, i / cells.X, cells.Y) * surface.Values[first + i];
        }

        return sum;
    }

    /// <summary>The covariance of two pixels: the mean of power·cos·cos over a grid of frequencies.</summary>
    public static double Covariance(NoiseSpectrum spectrum, int dx, int dy)
    {
        double[] edges = [0.94, 0.74, 0.55, 0.36, 0.21, 0.105, 0.052, 0];
        double[] grid = [.. Enumerable.Range(0, 32).Select(i => (i + 0.5) / 32)];
        return grid.Average(fy => grid.Average(fx =>
            Math.Pow(spectrum.Knots[Array.FindIndex(edges, edge => double.Hypot(fx, fy) >= edge)], 2)
            * Math.Cos(Math.PI * fx * dx) * Math.Cos(Math.PI * fy * dy)));
    }
}
