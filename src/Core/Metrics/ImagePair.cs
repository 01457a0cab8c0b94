namespace EdgeSmoothing.Metrics;

/// <summary>An image and its reference, read row by row on one scale of levels.</summary>
internal sealed class ImagePair
{
    private readonly Image _image;
    private readonly Image _reference;
    private readonly IntensityRange _imageRange;

    public ImagePair(Image image, Image reference)
    {
        if (image.Pixels.Size != reference.Pixels.Size || image.ColorChannels != reference.ColorChannels)
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                $"it is {Describe(image)}, but the reference '{reference.Name}' is {Describe(reference)}");
        }

        (_image, _reference, _imageRange) = (image, reference, CommonRange(image, reference));
    }

    public Extent Size => _image.Pixels.Size;

    public int Channels => _image.ColorChannels;

    /// <summary>The image's values for the reference's black and white.</summary>
    public static IntensityRange CommonRange(Image image, Image reference)
    {
        // A range taken from the samples differs between two versions of one picture, though their units are the same.
        // Only a type's own range, or floats on 0..1 beside one, says how to convert.
        bool ownScale = image.SampleType.IsUnsigned()
            ? reference.SampleType.IsUnsigned() || LooksNormalised(reference)
            : reference.SampleType.IsUnsigned() && LooksNormalised(image);
        return !ownScale ? reference.Pixels.Range : image.SampleType.IsUnsigned() ? image.Pixels.Range : IntensityRange.Unit;
    }

    /// <summary>Both rows in levels, with NaN in both wherever either is not finite or the reference is transparent.</summary>
    [MethodImpl(Jit.Hot)]
    public void ReadRow(int channel, int y, int z, Span<double> image, Span<double> reference)
    {
        ReadOnlySpan<float> a = _image.Pixels.Row(channel, y, z), b = _reference.Pixels.Row(channel, y, z);
        ReadOnlySpan<float> alpha = _reference.HasAlpha ? _reference.Pixels.Row(Channels, y, z) : default;
        IntensityRange range = _reference.Pixels.Range;
        (double lowA, double levelA, double lowB, double levelB) = (_imageRange.Low, _imageRange.Level, range.Low, range.Level);
        for (int x = 0; x < a.Length; x++)
        {
            bool counts = float.IsFinite(a[x]) && float.IsFinite(b[x]) && (alpha.IsEmpty || alpha[x] > 0);
            image[x] = counts ? (a[x] - lowA) / levelA : double.NaN;
            reference[x] = counts ? (b[x] - lowB) / levelB : double.NaN;
        }
    }

    public (double Squared, double Absolute) MeanErrors(Work work)
    {
        // Totals are kept per row and added in order, so the threads cannot change the rounding.
        var rows = new (double Squared, double Absolute, long Count)[Size.Y * Size.Z];
        Scheduler.ForEachRow(work, Size, _ =>
        {
            double[] image = new double[Size.X], reference = new double[Size.X];
            return (y, z) => rows[(z * Size.Y) + y] = SumRow(y, z, image, reference);
        });

        long count = rows.Sum(row => row.Count);
        return count == 0
            ? throw new ImageException(
                ImageError.ImageMismatch, $"it has no visible pixel in common with the reference '{_reference.Name}'")
            : (rows.Sum(row => row.Squared) / count, rows.Sum(row => row.Absolute) / count);
    }

    /// <summary>Float samples on 0..1, give or take the overshoot that noise adds.</summary>
    private static bool LooksNormalised(Image image) => image.SampleType.IsFloat() && image.Black >= -2 && image.White <= 3;

    private static string Describe(Image image) =>
        $"{image.Width} x {image.Height}{(image.Depth > 1 ? $" x {image.Depth}" : "")} "
        + (image.ColorChannels == 1 ? "grey" : "colour");

    [MethodImpl(Jit.Hot)]
    private (double Squared, double Absolute, long Count) SumRow(int y, int z, double[] image, double[] reference)
    {
        (double squared, double absolute, long count) = (0, 0, 0);
        for (int channel = 0; channel < Channels; channel++)
        {
            ReadRow(channel, y, z, image, reference);
            for (int x = 0; x < image.Length; x++)
            {
                double error = Math.Abs(image[x] - reference[x]);
                if (!double.IsNaN(error))
                {
                    (squared, absolute, count) = (squared + (error * error), absolute + error, count + 1);
                }
            }
        }

        return (squared, absolute, count);
    }
}
