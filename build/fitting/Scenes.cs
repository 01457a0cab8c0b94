using System.Numerics;

namespace EdgeSmoothing.Fitting;

/// <summary>Pictures with no noise, of one size: what the networks must learn to leave alone.</summary>
internal sealed class Scenes(Photos photos, Dice dice, int width, int height)
{
    /// <summary>A photo as it is published: shrunk, and often sharpened.</summary>
    public Picture SharpPhoto()
    {
        Picture photo = photos.Cut(dice, width, height, dice.Chance(0.3) ? 1 : dice.Scale(0.8, 2.6));
        return dice.Chance(0.4) ? photo.Sharpen(dice.Between(0.2, 1.2), dice.Between(0.7, 1.3)).Clipped() : photo;
    }

    /// <summary>A small part of a photo with many pixels, where the lens sets the finest detail.</summary>
    public Picture SoftPhoto()
    {
        Picture photo = photos.Cut(dice, width, height, dice.Scale(0.1, 0.9));
        return dice.Chance(0.25) ? photo.Blend(photo.Blur(dice.Scale(2, 8)), Region()) : photo;
    }

    /// <summary>Smooth, shaded things with crisp outlines, as a room looks at full size in a photo with many pixels.</summary>
    public Picture Objects()
    {
        Picture palette = photos.Palette(dice);
        var canvas = new Canvas(photos.Cut(dice, width, height, dice.Scale(0.01, 0.3)));
        (float angle, float scatter, float size) = (dice.Between(0, Math.PI), dice.Pick(0.02f, 3), dice.Scale(2, 25));
        for (int left = (int)(dice.Scale(20, 600) / size); left > 0; left--)
        {
            int hue = dice.Index(palette.Planes[0].Length);
            float[] tint = Color(dice.Scale(0.3, 1.8), 0.3f);
            Vector2 from = Point(), along = Heading(angle + (scatter * dice.Normal()) + dice.Pick(0, MathF.PI / 2));
            canvas.Stroke(
                from, from + (along * dice.Pick(0, dice.Scale(5, 400))), size * dice.Scale(0.2, 2),
                [.. palette.Planes.Select((plane, c) => plane[hue] * tint[c])]);
        }

        float shading = dice.Scale(0.03, 0.3);
        return (canvas.Picture * Field(dice.Scale(15, 120)).Map(v => MathF.Exp(shading * v))).Blur(dice.Scale(0.5, 2.5))
            .Clipped();
    }

    /// <summary>Shapes of all sizes that hide each other, as foliage, gravel and fur do: the dead-leaves model.</summary>
    public Picture Leaves()
    {
        Picture palette = photos.Palette(dice);
        var canvas = new Canvas(Flat(palette.Mean).Tinted(1, 1, 1));
        (float least, float length, float variety) = (dice.Scale(0.5, 3), dice.Pick(0, 0, 2, 6), dice.Scale(0.08, 0.4));
        (float angle, float scatter) = (dice.Between(0, Math.PI), dice.Pick(0.3f, 3));
        for (int left = (int)(width * height / (least * least * (5 + (2 * length)))); left > 0; left--)
        {
            float radius = least / MathF.Sqrt(dice.Between(0.003, 1)), light = MathF.Exp(variety * dice.Normal());
            int hue = dice.Index(palette.Planes[0].Length);
            Vector2 from = Point(), to = from + (Heading(angle + (scatter * dice.Normal())) * radius * length);
            canvas.Stroke(from, to, radius, [.. palette.Planes.Select(plane => plane[hue] * light)]);
        }

        Picture leaves = canvas.Picture.Blur(dice.Between(0.2, 0.8)).Sharpen(dice.Pick(0, dice.Between(0, 1)), 1);
        return (dice.Chance(0.4) ? leaves.Blend(SoftPhoto(), Region()) : leaves).Clipped();
    }

    /// <summary>A photo with a bold pattern on part of it, as of hide, scales or print.</summary>
    public Picture Spots()
    {
        Picture grain = Flat(0).Map(_ => dice.Normal());
        float size = dice.Scale(0.7, 3.5), bias = dice.Between(-0.7, 0.7), steepness = dice.Scale(0.4, 3);
        float depth = dice.Between(0.3, 0.95);
        Picture waves = grain.Blur(size) - grain.Blur(size * dice.Scale(1.3, 4));
        float unit = 1 / MathF.Sqrt((waves * waves).Mean);
        Picture pattern = waves.Map(v => 1 - (depth * Step(((v * unit) + bias) * steepness))).Blur(dice.Between(0.3, 0.7));
        Picture photo = photos.Cut(dice, width, height, dice.Scale(0.2, 1.5));
        Picture spotted = (photo + dice.Between(0, 80)) * pattern;
        return (dice.Chance(0.5) ? spotted.Blend(photo, Region()) : spotted).Clipped();
    }

    /// <summary>Nuclei, fibres and spots that glow on a dark ground, with a black level of 0.</summary>
    public Picture Fluorescence()
    {
        Picture Stain()
        {
            var canvas = new Canvas(Flat(0));
            (float radius, int steps) = dice.Pick((dice.Scale(4, 25), 1), (dice.Scale(0.4, 1.5), 12), (dice.Scale(0.5, 2.5), 1));
            float stride = steps == 1 ? radius : dice.Scale(1, 8), bend = dice.Scale(0.05, 0.8), cover = dice.Scale(0.02, 0.7);
            for (int left = 1 + (int)(cover * width * height / (steps * radius * (stride + radius) * 3)); left > 0; left--)
            {
                (Vector2 at, float angle, float light) = (Point(), dice.Between(0, 2 * Math.PI), dice.Scale(0.2, 1));
                for (int step = 0; step < steps; step++, angle += bend * dice.Normal())
                {
                    canvas.Stroke(at, at += Heading(angle) * stride * dice.Between(0.3, 1), radius, [light], adds: steps > 1);
                }
            }

            float grain = dice.Between(0.05, 0.4), present = dice.Between(0, 2);
            Picture stain = canvas.Picture * Field(dice.Scale(2.5, 10)).Map(v => MathF.Exp(grain * v));
            stain *= Field(64).Map(v => Math.Clamp(v + present, 0, 1));
            stain = stain.Blur(dice.Scale(0.5, 2)) + (stain.Blur(8) * dice.Pick(0, dice.Scale(0.1, 2)));
            return stain * (dice.Scale(40, 300) / (stain.Planes[0].Max() + 1e-3f));
        }

        Picture cells =
            dice.Chance(0.85) ? Stain() : new(width, height, [Stain().Planes[0], Stain().Planes[0], Stain().Planes[0]]);
        return cells + dice.Pick(0, dice.Scale(0.1, 5), dice.Scale(2, 40));
    }

    /// <summary>A slice of a head, or part of one: folded tissues in a skull and a scalp, with air around.</summary>
    public Picture Anatomy()
    {
        float radius = Math.Max(width, height) * dice.Scale(0.3, 1.1), squash = dice.Between(0.75, 1.3), fold = dice.Scale(4, 16);
        Vector2 centre = new Vector2(width, height) / 2;
        centre += Heading(dice.Between(0, 2 * Math.PI)) * Math.Max(0, radius - (0.4f * width)) * dice.Between(0, 1.4);
        Picture depth = Picture.Draw(width, height, (x, y) => radius - float.Hypot(x - centre.X, (y - centre.Y) * squash));
        Picture folds = Field(fold).Map(Math.Abs) + (Field(3 * fold) * 0.3f);
        (float fluid, float grey, float white) =
            dice.Pick((30f, 85f, 115f), (200f, 110f, 80f), (dice.Between(10, 150), 70f, 130f));
        Picture brain =
            folds.Map(v => fluid + ((grey - fluid) * Step((v - 0.05f) * 5)) + ((white - grey) * Step((v - 0.6f) * 4)));
        (float scalp, float bone, float fat) = (dice.Scale(2, 10), dice.Scale(2, 8), dice.Between(80, 200));
        Picture rough = depth + (Field(dice.Scale(4, 12)) * dice.Between(0, 1.5));
        Picture shell = rough.Map(d => (fat * Step(d)) + ((15 - fat) * Step(d - scalp)));
        Picture head = shell.Blend(brain, rough.Map(d => Step(d - scalp - bone)));
        float texture = dice.Scale(0.01, 0.1);
        return (head * Field(dice.Scale(1.5, 5)).Map(v => 1 + (texture * v))).Blur(dice.Between(0.3, 0.9));
    }

    /// <summary>Lines of made-up letters, with rules and panels.</summary>
    public Picture Page()
    {
        bool smooth = dice.Chance(0.65);
        float[] paper = Color(dice.Pick(255, dice.Between(235, 255), dice.Between(150, 250)), 0.03f);
        float[] ink = Color(dice.Pick(0, dice.Between(0, 110), dice.Between(0, 220)), 0.2f);
        (paper, ink) = dice.Chance(0.2) ? (ink, paper) : (paper, ink);
        var canvas = new Canvas(Flat(1).Tinted(paper[0], paper[1], paper[2]), smooth);
        for (int left = dice.Pick(0, dice.Index(8)); left > 0; left--)
        {
            (int across, int down) = dice.Pick((dice.Index(width), dice.Index(height)), (width, 1), (1, height));
            canvas.Box(dice.Index(width) - (across / 2), dice.Index(height) - (down / 2), across, down,
                Color(dice.Between(60, 255), 0.3f));
        }

        float size = dice.Scale(5, 26), radius = Math.Max(smooth ? 0.4f : 0.5f, size * dice.Between(0.04, 0.11));
        float spacing = size * dice.Between(1.5, 2.6), margin = dice.Pick(0, dice.Between(0, 0.5)) * width;
        Vector2[][] letters =
        [
            .. Enumerable.Range(0, 24).Select(_ => Letter(size)),
        ];

        // A screen font has its strokes on whole pixels.
        Vector2 Snap(Vector2 point) => smooth ? point : Vector2.Round(point);
        for (float y = dice.Between(0, spacing); y < height; y += spacing)
        {
            for (float x = margin, end = width * dice.Between(0.6, 1.5); x < end; x += 0.9f * size)
            {
                Vector2[] letter = dice.Chance(0.17) ? [] : dice.Pick<Vector2[]>(letters);
                Vector2 at = new(x, y);
                for (int i = 1; i < letter.Length; i++)
                {
                    canvas.Stroke(Snap(at) + Snap(letter[i - 1]), Snap(at) + Snap(letter[i]), radius, ink);
                }
            }
        }

        return (smooth && dice.Chance(0.5) ? canvas.Picture.Blur(dice.Between(0.3, 1)) : canvas.Picture).Clipped();
    }

    /// <summary>Flat areas, ramps, steps, discs and gratings, as in a chart.</summary>
    public Picture Chart()
    {
        (float a, float b) = (dice.Between(0, 255), dice.Between(0, 255));
        Vector2 heading = Heading(dice.Pick(0, dice.Between(0, Math.PI)));
        float stairs = dice.Scale(8, 80), wave = dice.Scale(0.2, 2.5), warp = dice.Pick(0, dice.Between(0, 2));
        float Along(int x, int y) => Vector2.Dot(heading, new(x, y));
        Picture grey = dice.Pick<Func<Picture>>(
            () => Flat(a),
            () => Picture.Draw(width, height, (x, y) => a + ((b - a) * Math.Abs(Along(x, y)) / Math.Max(width, height))),
            () => Picture.Draw(
                width, height, (x, y) => a + ((b - a) * stairs * MathF.Floor(Math.Abs(Along(x, y)) / stairs) / width)),
            () => (Picture.Draw(width, height, (x, y) => wave * Along(x, y)) + (Field(20) * warp))
                .Map(phase => (a + b + ((b - a) * MathF.Sin(phase))) / 2),
            () => (Field(dice.Scale(20, 200)) * dice.Scale(2, 50)) + a)();
        float[] tint = Color(1, 0.3f);
        var canvas = new Canvas(grey.Tinted(tint[0], tint[1], tint[2]), dice.Chance(0.5));
        for (int left = dice.Pick(0, dice.Index(20)); left > 0; left--)
        {
            Vector2 at = Point();
            canvas.Stroke(at, dice.Pick(at, Point()), dice.Scale(0.5, 30), Color(dice.Between(0, 255), 0.3f));
        }

        return canvas.Picture.Clipped();
    }

    public Picture Flat(float value) => Picture.Draw(width, height, (_, _) => value);

    public Picture Field(float size) => Picture.Field(dice, width, height, size);

    /// <summary>1 in part of the frame and 0 in the rest: a sky, a patch, or a margin on some sides.</summary>
    public Picture Region()
    {
        float softness = dice.Pick(0.01f, dice.Scale(1, 40));
        if (dice.Chance(0.3))
        {
            return Field(dice.Scale(50, 200)).Map(v => Step((v - 0.4f) * 60 / softness));
        }

        int[] sides =
            [.. Enumerable.Range(0, 4).Select(i => dice.Chance(0.45) ? dice.Index((i < 2 ? width : height) * 2 / 5) : -99)];
        int Inside(int x, int y) =>
            Math.Max(Math.Max(sides[0] - x, x - width + sides[1]), Math.Max(sides[2] - y, y - height + sides[3]));
        return Picture.Draw(width, height, (x, y) => Step((Inside(x, y) - 0.5f) / softness));
    }

    private static float Step(float x) => Math.Clamp(x + 0.5f, 0, 1);

    private static Vector2 Heading(float angle) => new(MathF.Cos(angle), MathF.Sin(angle));

    /// <summary>The corners of a stroke: straight lines between points of a grid, or a stem and part of a ring.</summary>
    private Vector2[] Letter(float size)
    {
        Vector2 Corner() => new Vector2(0.3f * dice.Index(3), 0.5f * dice.Index(3)) * size;
        float start = dice.Index(4) * MathF.PI / 2;
        Vector2[] ring = [.. Enumerable.Range(0, 5 + dice.Index(5))
            .Select(i => (new Vector2(0.3f, 0.65f) + (0.32f * Heading(start + (i * MathF.PI / 4)))) * size)];
        return dice.Chance(0.5)
            ? [.. Enumerable.Range(0, 2 + dice.Index(4)).Select(_ => Corner())]
            : [ring[0] with { Y = dice.Pick(0, ring[0].Y, size) }, .. ring];
    }

    private Vector2 Point() => new(dice.Between(0, width), dice.Between(0, height));

    private float[] Color(float brightness, float variety) =>
        [.. Enumerable.Range(0, 3).Select(_ => brightness * (1 + dice.Between(-variety, variety)))];
}
