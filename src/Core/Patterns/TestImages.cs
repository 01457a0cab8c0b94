using System.Numerics;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Patterns;

/// <summary>Draws the <see cref="TestPattern"/>s as 8-bit images of any size. With several slices they are volumes.</summary>
internal static class TestImages
{
    private const int MosaicTile = 6;

    /// <summary>The size at which a pattern is drawn unless another is asked for.</summary>
    public static Extent DefaultSize(TestPattern pattern) => pattern == TestPattern.Discs ? new(256, 256, 1) : new(512, 512, 1);

    public static Image Create(TestPattern pattern, Extent size, Work work)
    {
        var pixels = Raster.Allocate(size, pattern == TestPattern.Discs ? 1 : 3, IntensityRange.Byte);
        Scheduler.ForEachRow(work, size, (y, z) => DrawRow(pattern, pixels, y, z));
        return new Image(
            pixels, new ImageInfo(pattern.ToString().ToLowerInvariant(), SampleType.UInt8) { IsVolume = size.Z > 1 });
    }

    [MethodImpl(Jit.Hot)]
    private static void DrawRow(TestPattern pattern, Raster pixels, int y, int z)
    {
        for (int x = 0; x < pixels.Width; x++)
        {
            var at = new Extent(x, y, z);
            Vector3 color = pattern switch
            {
                TestPattern.Discs => new Vector3(Discs(at, pixels.Size)),
                TestPattern.Mosaic => Mosaic(at, pixels.Size),
                _ => Landscape.ColorAt(at, pixels.Size),
            };
            for (int channel = 0; channel < pixels.Channels; channel++)
            {
                pixels.Row(channel, y, z)[x] = MathF.Round(Math.Clamp(color[channel], 0, 255));
            }
        }
    }

    /// <summary>The two-class paper's test image: at 256 pixels, radii 96, 64 and 32.</summary>
    private static float Discs(Extent at, Extent size)
    {
        Vector3 fromCentre = new Vector3(at.X, at.Y, at.Z) - ((new Vector3(size.X, size.Y, size.Z) - Vector3.One) / 2);
        int side = Math.Min(Math.Min(size.X, size.Y), size.Z > 1 ? size.Z : int.MaxValue);
        return (fromCentre.Length() * 8 / side) switch
        {
            <= 1 => 180,
            <= 2 => 140,
            <= 3 => 120,
            _ => 90,
        };
    }

    private static Vector3 Mosaic(Extent at, Extent size)
    {
        var p = new Vector2((at.X + 0.5f) / size.X, (at.Y + 0.5f) / size.Y);
        Vector3 shape = Vector2.Distance(p, new(0.36f, 0.38f)) < 0.24f ? new(200, 90, 60)
            : MathF.Abs(p.X - 0.7f) + MathF.Abs(p.Y - 0.62f) < 0.24f ? new(215, 185, 90)
            : p.Y > 0.8f + (0.05f * MathF.Sin(p.X * 12)) ? new(70, 140, 100)
            : new(70, 105, 165);

        // Rows of tiles are staggered like bricks, each tile a shade of its own, with dark grout between.
        int row = at.Y / MosaicTile, shifted = at.X + (row % 2 * MosaicTile / 2) + at.Z;
        bool grout = at.Y % MosaicTile == 0 || shifted % MosaicTile == 0;
        float shade = (float)new RandomStream(row, shifted / MosaicTile).Uniform();
        return shape + new Vector3(grout ? -35 : 5 + (20 * shade));
    }
}
