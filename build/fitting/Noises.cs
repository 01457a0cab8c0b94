namespace EdgeSmoothing.Fitting;

/// <summary>The kinds of noise, each with its strength and its variations drawn at random.</summary>
internal sealed class Noises(Scenes scenes, Dice dice)
{
    public static Source None(Picture scene, double jpegChance) => new(scene.IsColor, () => scene) { Jpeg = (jpegChance, 70) };

    /// <summary>White or grainy noise, even or uneven across the frame or the tones.</summary>
    public Source Additive(Picture scene, float faintest)
    {
        Func<Picture> grain = Grain(scene, correlated: dice.Chance(0.25));
        Picture level = Envelope() * dice.Pick(dice.Scale(faintest, 55), dice.Scale(6, 40));
        if (dice.Chance(0.2))
        {
            (float knee, float power) = (dice.Scale(5, 60), dice.Between(0.3, 1));
            level *= dice.Pick(scene, scene.Grey()).Clipped().Map(dice.Weighted<Converter<float, float>>(
                (2, v => MathF.Pow((40 + knee) / (v + knee), power)),
                (1, v => MathF.Sqrt(((v * (255 - v)) + (knee * 60)) / 16000)),
                (1, v => 0.15f + (1.3f * MathF.Pow(1 - (v / 255), 3 * power)))));
        }

        return new(scene.IsColor, () => scene + (grain() * level));
    }

    /// <summary>Even grain, as of film. On a busy picture it is the hardest to tell from texture.</summary>
    public Source Grainy(Picture scene)
    {
        (Func<Picture> grain, float level) = (Grain(scene, correlated: true), dice.Scale(4, 25));
        return new(scene.IsColor, () => scene + (grain() * level));
    }

    /// <summary>Noise in proportion to the brightness, as in radar and ultrasound.</summary>
    public Source Speckle(Picture scene)
    {
        Func<Picture> grain = Grain(dice.Chance(0.5) ? scene.Grey() : scene, correlated: dice.Chance(0.3));
        float strength = dice.Scale(0.04, 0.45), skew = dice.Pick(0, strength / 3);
        return new(scene.IsColor, () => scene * grain().Map(v => Math.Max(0, 1 + (strength * (v + (skew * ((v * v) - 1)))))));
    }

    /// <summary>Counted photons, with a multiplier's excess noise, its smear along the scan, read noise and an offset.</summary>
    public Source Photons(Picture scene)
    {
        float gain = dice.Scale(0.1, 30);
        float excess = dice.Pick(0, dice.Between(0.2, 0.8));
        float read = dice.Pick(0, dice.Scale(0.2, 4)), offset = dice.Pick(0, dice.Between(0, 15));
        (double blur, float smear) =
            dice.Weighted((7, (0.0, 0f)), (1, (dice.Between(0.4, 0.9), 0f)), (1, (0, dice.Between(0.05, 0.4))));
        float Count(float light)
        {
            float count = dice.Poisson(Math.Max(0, light) / gain);
            return gain * (excess > 0 && count > 0 ? Math.Max(0, count + (excess * MathF.Sqrt(count) * dice.Normal())) : count);
        }

        Picture Smeared(Picture picture)
        {
            float before = 0;
            return smear > 0 ? picture.Map(v => before = v + (smear * (before - v))) : picture.Blur(blur);
        }

        return new(scene.IsColor, () => Smeared(scene.Map(Count)).Map(v => v + offset + (read > 0 ? read * dice.Normal() : 0)))
        {
            Kind = Vote.Photons,
            Jpeg = (0.03, 75),
        };
    }

    /// <summary>The magnitude of a signal with complex Gaussian noise.</summary>
    public Source Rician(Picture scene)
    {
        Picture grey = scene.Grey(), level = Envelope() * dice.Scale(1.2, 28);
        Func<Picture> grain = Grain(grey, correlated: dice.Chance(0.15));
        Picture Shoot()
        {
            Picture real = grey + (grain() * level), imaginary = grain() * level;
            return ((real * real) + (imaginary * imaginary)).Map(MathF.Sqrt);
        }

        return new(false, Shoot) { Kind = Vote.Rician, Jpeg = (0.02, 75) };
    }

    /// <summary>A raw file, developed with no noise reduction.</summary>
    public Source Raw(Picture scene)
    {
        Source raw =
            Develop(Dimmed(scene, 0.6), NewCamera(dice.Scale(5e-5, 3e-2))) with { Kind = Vote.Camera, Jpeg = (0.15, 75) };
        float sharpness = dice.Between(0.1, 1);
        return dice.Chance(0.25) ? raw.Then(picture => picture.Sharpen(sharpness, 1).Clipped()) : raw;
    }

    /// <summary>The same, shrunk by leaving pixels out, which makes its noise white.</summary>
    public Source ShrunkRaw(Picture scene) =>
        Develop(Dimmed(scene, 0.4), NewCamera(dice.Scale(1e-4, 1e-2)) with { Mosaic = null });

    /// <summary>A camera's own JPEG: chroma is blurred, luma is smoothed where it is flat, and edges are sharpened.</summary>
    public Source Processed(Picture scene)
    {
        Camera camera = NewCamera(dice.Scale(7e-5, 6e-3));
        (float chromaBlur, float chromaKept) = (dice.Scale(0.9, 3), dice.Pick(1, dice.Between(0.4, 1)));
        (float lumaBlur, float leastKept, float soften) =
            (dice.Scale(0.7, 2), dice.Scale(0.08, 0.8), dice.Pick(0, dice.Between(0.4, 0.8)));
        (float sharpness, float radius) = (dice.Pick(0, dice.Between(0.2, 1.2)), dice.Between(0.8, 1.6));

        // About the variance of the fine noise in the mid-tones, in levels.
        float knee = (float)camera.Shot * 2e4f * dice.Scale(0.5, 6);
        Picture Process(Picture picture)
        {
            Picture luma = picture.Grey(), chroma = (picture - luma).Blur(chromaBlur);
            Picture smooth = luma.Blur(lumaBlur), detail = luma - smooth;
            Picture kept = (detail * detail).Blur(1.5).Map(energy => leastKept + ((1 - leastKept) * energy / (energy + knee)));
            chroma = chromaKept < 1 ? chroma.Blur(6).Blend(chroma, kept.Map(k => Math.Max(k, chromaKept))) : chroma;
            return ((smooth + (detail * kept)).Blur(soften).Sharpen(sharpness, radius) + chroma).Clipped();
        }

        return Develop(Dimmed(scene, 0.4), camera).Then(Process) with { Kind = Vote.Camera, Jpeg = (0.85, 62) };
    }

    /// <summary>In colour, and perhaps dark or under coloured light.</summary>
    private Picture Dimmed(Picture scene, double chance)
    {
        Picture lit = dice.Chance(0.2) ? scene.Tinted(1, dice.Between(0.4, 1), dice.Scale(0.03, 1)) : scene.Tinted(1, 1, 1);
        return lit * (dice.Chance(chance) ? dice.Scale(0.15, 1) : 1);
    }

    private Camera NewCamera(double shot) => new()
    {
        Shot = shot,
        Read = Math.Pow(shot, 0.9) * dice.Scale(0.2, 2),
        RedGain = dice.Between(1.2, 2.5),
        BlueGain = dice.Between(1.2, 2.5),
        Saturation = dice.Between(0.2, 1.4),
        ClipsRaw = dice.Chance(0.6),
        Mosaic = new() { Sharing = dice.Pick(0, 1, 1, 1, dice.Between(0.4, 1)), FollowsEdges = dice.Chance(0.5) },
    };

    private Source Develop(Picture scene, Camera camera)
    {
        float[][] raw = camera.Expose((scene * (1f / 255)).Planes);
        return new(true, () => (scene with { Planes = camera.Develop(raw, scene.Width, dice.NewStream()) }) * 255);
    }

    /// <summary>What makes noise of about unit deviation. Its channels may be independent, alike, or unequal.</summary>
    private Func<Picture> Grain(Picture like, bool correlated)
    {
        float own = like.IsColor ? dice.Weighted((7, 1), (1, 0), (1.5, dice.Between(0.1, 1))) : 1;
        float[] gains = [.. Enumerable.Range(0, 3).Select(_ => dice.Scale(0.55, 1.6))];
        bool unequal = like.IsColor && dice.Chance(0.12);
        (float blur, float white) = (correlated ? dice.Scale(0.4, 1.7) : 0, dice.Pick(0, 0, dice.Scale(0.1, 0.8)));

        // Blurring leaves Σ w² of the variance along each axis.
        ReadOnlySpan<float> taps = new GaussianKernel(blur).Taps;
        float left = (2 * Rows.Dot(taps, taps)) - (taps[0] * taps[0]);
        Picture White(Picture shape) => shape.Map(_ => dice.Normal());
        return () =>
        {
            Picture grain = own == 1 ? White(like) : (White(like) * own) + (White(like.Grey()) * MathF.Sqrt(1 - (own * own)));
            grain = correlated ? (grain.Blur(blur) * (1 / left)) + (grain * white) : grain;
            return unequal ? grain.Tinted(gains[0], gains[1], gains[2]) : grain;
        };
    }

    /// <summary>How the level varies across the frame: not at all, at random, or away from a point as a lens shades it.</summary>
    private Picture Envelope()
    {
        Picture flat = scenes.Flat(1);
        (float x0, float y0) = (flat.Width * dice.Between(0.1, 0.9), flat.Height * dice.Between(0.1, 0.9));
        (float reach, float variety) = (Math.Max(flat.Width, flat.Height) * dice.Between(0.5, 1.2), dice.Between(0.1, 0.5));
        (float middle, float rim, float power) = (dice.Scale(0.25, 1.3), dice.Scale(0.5, 2.5), dice.Between(1, 2));
        return dice.Weighted<Func<Picture>>(
            (7.5, () => flat),
            (1, () => scenes.Field(dice.Scale(80, 300)).Map(v => MathF.Exp(variety * v))),
            (1.5, () => Picture.Draw(flat.Width, flat.Height, (x, y) =>
                float.Lerp(middle, rim, Math.Min(1, MathF.Pow(float.Hypot(x - x0, y - y0) / reach, power))))))();
    }
}
