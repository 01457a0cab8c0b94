namespace EdgeSmoothing.Codecs;

/// <summary>How an image's samples become a file's: Factor · sample + Shift, before rounding.</summary>
internal readonly record struct SampleMapping(double Factor, double Shift)
{
    public bool IsIdentity => (Factor, Shift) == (1, 0);

    public static SampleMapping Between(IntensityRange from, IntensityRange to)
    {
        double factor = (to.High - to.Low) / (from.High - from.Low);
        return new(factor, to.Low - (from.Low * factor));
    }

    public double Apply(double sample) => (Factor * sample) + Shift;
}
