using EdgeSmoothing.Codecs;
using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Fitting;

/// <summary>
/// The real pictures that scenes are cut from: the Kodak suite, and those of scikit-image that are free of rights.
/// </summary>
internal sealed class Photos(Picture[] pictures)
{
    /// <summary>
    /// Each is CC0 or in the public domain, by scikit-image's own account. Textures are listed twice, to come up more.
    /// </summary>
    private static readonly string[] Free =
    [
        "astronaut.png", "camera.png", "chelsea.png", "coffee.png", "rocket.jpg", "brick.png",
        "grass.png", "gravel.png", "grass.png", "gravel.png",
    ];

    /// <summary>Takes out a photo's own grain. Enlarged, that would be camera noise under the label "clean".</summary>
    private static readonly BilateralFilter Polish = new() { Sigma = 1.8, RangeSigma = 7 };

    private readonly Picture[] _polished =
        [.. pictures.Select(photo => Picture.Of(Polish.Apply(photo.Raster, new FilterContext(new Work()))))];

    public static Photos Read(string kodakFolder, string freeFolder) => new(
    [
        .. Directory.GetFiles(kodakFolder, "*.png").Order(StringComparer.Ordinal)
            .Concat(Free.Select(name => Path.Join(freeFolder, name)))
            .Select(path => ImageFiles.Read(path, new ReadOptions(), new Work())[0])
            .Select(image => Picture.Of(ImagePart.Split(image, asVolumes: false)[0].Color)),
    ]);

    /// <summary>A random part in colour, turned, with its hues and tones changed.</summary>
    /// <param name="step">The pixels of the photo from one of the part to the next: above 1 is busy, and below it soft.</param>
    public Picture Cut(Dice dice, int width, int height, float step)
    {
        bool turned = dice.Chance(0.5);
        (width, height) = turned ? (height, width) : (width, height);
        Picture photo = dice.Pick<Picture>(step < 1 || dice.Chance(0.35) ? _polished : pictures);
        step = Math.Min(step, Math.Min((float)photo.Width / width, (float)photo.Height / height));
        float left = dice.Between(0, photo.Width - (step * width)), top = dice.Between(0, photo.Height - (step * height));
        Picture part = photo.Resample(MathF.Floor(left), MathF.Floor(top), step, width, height);
        part = turned ? part.Transposed() : part;
        part = part.IsColor ? part : part.Tinted(dice.Between(0.6, 1.2), dice.Between(0.6, 1.2), dice.Between(0.4, 1.2));
        if (dice.Chance(0.5))
        {
            part = part with { Planes = [.. part.Planes.OrderBy(_ => dice.Between(0, 1))] };
        }

        Picture grey = part.Grey();
        float gamma = dice.Scale(0.7, 1.8);
        part = (grey + ((part - grey) * dice.Scale(0.6, 1.8))).Clipped();
        return dice.Chance(0.5) ? part : part.Map(sample => 255 * MathF.Pow(sample / 255, gamma));
    }

    /// <summary>The colours of a small part of one photo.</summary>
    public Picture Palette(Dice dice) => Cut(dice, 16, 16, dice.Scale(2, 20));
}
