namespace EdgeSmoothing.Codecs;

/// <summary>Keeps a lossy picture from growing when it is saved again.</summary>
internal static class SizeLimit
{
    /// <summary>A tenth is promised for the file. The rest is room for its headers.</summary>
    private const double MostGrowth = 1.08;

    /// <summary>
    /// Beyond this the picture has gained detail or noise on purpose, which compressing harder would take away.
    /// </summary>
    private const double NewContent = 1.6;

    public static bool Fits(double bytes, double source) => bytes <= MostGrowth * source;

    public static bool IsWorthShrinking(double bytes, double source) => !Fits(bytes, source) && bytes < NewContent * source;
}
