using System.Numerics;

namespace EdgeSmoothing.Patterns;

/// <summary>
/// The Scene pattern: what a denoiser must keep, from smooth sky to a picket fence. Shapes drift from slice to slice.
/// </summary>
internal static class Landscape
{
    [MethodImpl(Jit.Hot)]
    public static Vector3 ColorAt(Extent at, Extent size)
    {
        float pixel = 1f / Math.Min(size.X, size.Y);
        float x = (at.X + 0.5f + (0.25f * at.Z)) / size.X, y = (at.Y + 0.5f) / size.Y, aspect = (float)size.X / size.Y;

        Vector3 color = Vector3.Lerp(new(70, 120, 200), new(225, 205, 180), Math.Min(1, y / 0.6f));
        Paint(new(240, 220, 130), new Vector2((x - 0.76f) * aspect, y - 0.2f).Length() - 0.08f);
        Paint(
            Vector3.Lerp(new(120, 115, 145), new(75, 90, 115), y),
            0.44f + (0.07f * MathF.Sin(x * 9)) + (0.025f * MathF.Sin((x * 23) + 1)) - y);
        Paint(new Vector3(85, 140, 70) + new Vector3(35 * (x - 0.5f)), 0.62f + (0.04f * MathF.Sin((x * 5) + 2)) - y);
        Paint(
            new Vector3(170, 140, 70) + new Vector3(22 * MathF.Sin((at.X + (2 * at.Y)) * 0.55f)),
            Math.Max(0.55f - x + (0.5f * (y - 0.7f)), 0.7f - y));

        // A house: boarded wall, roof, window and door.
        Paint(new Vector3(220, 210, 190) + new Vector3(10 * MathF.Sin(at.Y * 0.9f)), Box(0.28f, 0.66f, 0.14f, 0.1f));
        Paint(new(165, 60, 50), Math.Max(y - 0.57f, (MathF.Abs(x - 0.28f) * 0.75f) - (y - 0.44f)));
        Paint(new(45, 65, 100), Box(0.22f, 0.64f, 0.035f, 0.035f));
        Paint(new(225, 225, 225), Math.Min(Box(0.22f, 0.64f, 0.002f, 0.035f), Box(0.22f, 0.64f, 0.035f, 0.002f)));
        Paint(new(95, 60, 40), Box(0.34f, 0.695f, 0.03f, 0.065f));

        // A fence: thin pickets on a rail.
        float picket = (MathF.Floor(x / 0.03f) + 0.5f) * 0.03f;
        Paint(
            new(230, 230, 220),
            Math.Max(x - 0.54f, Math.Min(Box(picket, 0.87f, 0.004f, 0.05f), Box(0.27f, 0.86f, 0.27f, 0.003f))));
        return color;

        float Box(float centreX, float centreY, float halfWidth, float halfHeight) =>
            Math.Max(MathF.Abs(x - centreX) - halfWidth, MathF.Abs(y - centreY) - halfHeight);

        // The distance is negative inside the shape; its edge blends over one pixel.
        void Paint(Vector3 paint, float distance) =>
            color = Vector3.Lerp(color, paint, Math.Clamp(0.5f - (distance / pixel), 0, 1));
    }
}
