namespace EdgeSmoothing.Decomposition;

/// <summary>Makes the layers of a decomposition: differences between two versions of an image.</summary>
internal static class SignedLayer
{
    /// <summary>The colour channels of before − after, and zero where either is not a number.</summary>
    public static Raster Between(Raster before, Raster after, Image source, Work work) =>
        PointFormula.Difference(before, after, source.ColorChannels, RangeFor(source), work);

    /// <summary>
    /// As wide as the source's, so that a level stays a level, with zero at mid-grey. For whole numbers that is 128 and
    /// not 127.5, or an empty layer would flicker between two values in a file.
    /// </summary>
    private static IntensityRange RangeFor(Image source)
    {
        double span = source.White - source.Black, middle = source.SampleType.IsUnsigned() ? Math.Ceiling(span / 2) : span / 2;
        return new(-middle, span - middle);
    }
}
