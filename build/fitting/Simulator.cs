using EdgeSmoothing.Codecs;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Fitting;

/// <summary>One simulated file, and the truth about it.</summary>
/// <param name="Noise">
/// The difference of two versions of the file over √2. It has the spectrum of the noise, and none of what the processing
/// does to the scene every time.
/// </param>
internal sealed record Example(Picture Noisy, Picture Noise, int? Kind);

/// <summary>Chooses a scene, its noise and the way that it is stored.</summary>
internal sealed class Simulator(Photos photos, Dice dice)
{
    public Example Next()
    {
        (int width, int height) = dice.Weighted(
            (5, (256, 144)), (2, (128, 256)), (2, (128, 128)), (1, (256, 256)), (1, (48 + dice.Index(80), 48 + dice.Index(80))),
            (0.3, (16 + dice.Index(50), 16 + dice.Index(50))));
        var scenes = new Scenes(photos, dice, width, height);
        Source source = Choose(scenes, new Noises(scenes, dice));
        if (source.IsColor && dice.Chance(source.Kind == Vote.Camera ? 0.1 : 0.02))
        {
            source = source.InGrey();
        }

        if (dice.Chance(0.02))
        {
            source = source.Then(picture => picture.Grey().Tinted(1, 1, 1)) with { IsColor = true };
        }

        if (dice.Chance(0.06))
        {
            float step = dice.Scale(0.45, 0.95);
            source = source.Then(picture => picture.Resample(0, 0, step, width, height));
        }

        return Store(dice.Chance(0.14) ? WithQuietRegion(source, scenes) : source);
    }

    private static Picture Compress(Picture picture, int quality, JpegColorType layout, int shift)
    {
        // The blocks of the JPEG begin some way outside the picture, as after cropping.
        using var image = new SixLabors.ImageSharp.Image<Rgb24>(picture.Width + shift, picture.Height + shift);
        float[][] planes = [.. Enumerable.Range(0, 3).Select(c => picture.Planes[c % picture.Channels])];
        for (int y = 0; y < image.Height; y++)
        {
            Span<byte> row = ImageSharpBridge.Row(image, y);
            int start = Border.Mirror(y - shift, picture.Height) * picture.Width;
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = (byte)planes[i % 3][start + Border.Mirror((i / 3) - shift, picture.Width)];
            }
        }

        using var file = new MemoryStream();
        image.Save(file, new JpegEncoder { Quality = quality, ColorType = picture.IsColor ? layout : JpegColorType.Luminance });
        file.Position = 0;
        Image decoded = ImageFiles.Read(file, "example.jpg", null, new ReadOptions(), new Work(1))[0];
        return Picture.Of(decoded.Pixels).Crop(shift, shift, picture.Width, picture.Height).Rounded();
    }

    private Source Choose(Scenes scenes, Noises noises)
    {
        // A photo has faint grain of its own, which weaker noise would be lost in.
        const float faintestOnPhotos = 2, faintest = 0.4f;
        Picture Sometimes(Picture scene, double grey) => dice.Chance(grey) ? scene.Grey() : scene;
        Picture Busy() => dice.Weighted<Func<Picture>>((6.5, scenes.SharpPhoto), (2.3, scenes.Leaves), (1.2, scenes.Spots))();
        Picture Any() => dice.Chance(0.65) ? Busy() : scenes.SoftPhoto();
        Picture Large() => dice.Weighted<Func<Picture>>(
            (5, scenes.SoftPhoto), (3, scenes.Objects), (1.5, Busy), (0.6, Lit(scenes.Page)), (0.3, Lit(scenes.Chart)))();
        Func<Picture> Lit(Func<Picture> scene) => () => scene().Blur(dice.Between(0.6, 2)) * dice.Between(0.5, 1);
        Picture Page() => Sometimes(scenes.Page(), 0.6);
        Picture Drawn() => dice.Chance(0.55) ? Page() : Sometimes(scenes.Chart(), 0.55);
        Picture Measured() => dice.Chance(0.5) ? scenes.Fluorescence() : scenes.Anatomy();

        // Scanners are set to burn the paper out, and photos lose their highlights and shadows.
        Picture Exposed(Picture scene, double chance) =>
            dice.Chance(chance) ? (scene * dice.Between(1, 1.3)) + dice.Pick(0, dice.Between(-25, 0)) : scene;
        return dice.Weighted<Func<Source>>(
            (11, () => Noises.None(Sometimes(Busy(), 0.25), jpegChance: 0.45)),
            (1.2, () => Noises.None(Sometimes(Large(), 0.25), jpegChance: 0.05)),
            (6, () => Noises.None(Exposed(Drawn(), 0.2), jpegChance: 0.1)),
            (1.5, () => Noises.None(Measured(), jpegChance: 0.05)),
            (24, () => noises.Additive(Exposed(Sometimes(Any(), 0.4), 0.1), faintestOnPhotos)),
            (3, () => noises.Grainy(Sometimes(Busy(), 0.7))),
            (3, () => noises.Additive(Sometimes(scenes.Chart(), 0.55), faintest)),
            (6, () => noises.Additive(Exposed(Page(), 0.45), faintest)),
            (1.5, () => noises.Additive(Measured(), faintest)),
            (4, () => noises.Speckle(Sometimes(Any(), 0.4))),
            (3.5, () => noises.Photons(Sometimes(Any(), 0.6))),
            (2, () => noises.Photons(Sometimes(scenes.Chart(), 0.7))),
            (7, () => noises.Photons(scenes.Fluorescence())),
            (5, () => noises.Rician(dice.Chance(0.8) ? scenes.Anatomy() : Any())),
            (12, () => noises.Raw(Large())),
            (0.7, () => noises.Raw(scenes.Fluorescence()).InGrey()),
            (3, () => noises.ShrunkRaw(dice.Pick(Any, Large)())),
            (19, () => noises.Processed(Large())))();
    }

    /// <summary>A sky, a margin or a mask, with little noise or none.</summary>
    private Source WithQuietRegion(Source source, Scenes scenes)
    {
        Picture region = scenes.Region(), fill = scenes.Flat(dice.Pick(0, 255, dice.Between(200, 250), dice.Between(0, 255)));
        float noise = dice.Pick(0, dice.Scale(0.4, 3));
        return source.Then(picture => picture.Blend(noise > 0 ? fill + picture.Map(_ => noise * dice.Normal()) : fill, region));
    }

    /// <summary>As floats, as whole numbers or as a JPEG, and perhaps with hot pixels, which are not noise.</summary>
    private Example Store(Source source)
    {
        bool jpeg = dice.Chance(source.Jpeg.Chance), rounds = jpeg || dice.Chance(source.Kind == Vote.Camera ? 0.95 : 0.7);
        int quality = source.Jpeg.Quality + dice.Index(100 - source.Jpeg.Quality), shift = dice.Pick(0, dice.Index(16));
        JpegColorType layout = dice.Chance(0.7) ? JpegColorType.YCbCrRatio420 : JpegColorType.YCbCrRatio444;
        Picture Save(Picture picture) =>
            jpeg ? Compress(picture.Rounded(), quality, layout, shift) : rounds ? picture.Rounded() : picture;

        Picture first = source.Shoot(), second = source.Shoot(), noisy = Save(first);
        Picture noise = (noisy - (ReferenceEquals(first, second) ? noisy : Save(second))) * MathF.Sqrt(0.5f);
        if (!jpeg && dice.Chance(0.04))
        {
            float density = dice.Scale(2e-5, 1e-3);
            noisy = noisy.Map(sample => dice.Chance(density) ? dice.Pick(0, 255, 255) : sample);
        }

        return new(noisy, noise, source.Kind);
    }
}
