using System.Numerics;

namespace EdgeSmoothing.Fitting;

/// <summary>Paints strokes and boxes into a picture.</summary>
/// <param name="smooth">Whether edges cover pixels in part, as in a photo or a scan, or wholly, as in an old screenshot.</param>
internal sealed class Canvas(Picture picture, bool smooth = true)
{
    public Picture Picture => picture;

    /// <summary>A line with round ends; a disc if its ends are the same.</summary>
    /// <param name="adds">Whether it glows on what is there, instead of hiding it.</param>
    public void Stroke(Vector2 from, Vector2 to, float radius, ReadOnlySpan<float> color, bool adds = false)
    {
        Vector2 along = to - from, reach = new(radius + 1);
        Vector2 low = Vector2.Max(Vector2.Min(from, to) - reach, Vector2.Zero);
        Vector2 high = Vector2.Min(Vector2.Max(from, to) + reach, new(picture.Width - 1, picture.Height - 1));
        for (int y = (int)low.Y; y <= high.Y; y++)
        {
            for (int x = (int)low.X; x <= high.X; x++)
            {
                Vector2 offset = new Vector2(x, y) - from;
                float share = Math.Clamp(Vector2.Dot(offset, along) / (along.LengthSquared() + 1e-6f), 0, 1);
                float cover = Math.Clamp(radius + 0.5f - (offset - (share * along)).Length(), 0, 1);
                Paint(x, y, smooth ? cover : MathF.Round(cover), color, adds);
            }
        }
    }

    public void Box(int left, int top, int width, int height, ReadOnlySpan<float> color)
    {
        for (int y = Math.Max(0, top); y < Math.Min(picture.Height, top + height); y++)
        {
            for (int x = Math.Max(0, left); x < Math.Min(picture.Width, left + width); x++)
            {
                Paint(x, y, 1, color, adds: false);
            }
        }
    }

    private void Paint(int x, int y, float cover, ReadOnlySpan<float> color, bool adds)
    {
        for (int c = 0; cover > 0 && c < picture.Channels; c++)
        {
            ref float sample = ref picture.Planes[c][(y * picture.Width) + x];
            sample += cover * (adds ? color[c] : color[c] - sample);
        }
    }
}
