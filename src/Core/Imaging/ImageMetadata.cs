namespace EdgeSmoothing.Imaging;

/// <summary>
/// What a file held besides its samples. Filters pass it on untouched. They heed what is here, and only the codecs know the rest.
/// </summary>
internal record ImageMetadata
{
    /// <summary>Null if the file does not say what its pages are.</summary>
    public PageAxes? Axes { get; init; }

    public VoxelSize? VoxelSize { get; init; }

    /// <summary>In seconds.</summary>
    public double? TimeStep { get; init; }

    public Calibration? Calibration { get; init; }

    /// <summary>The sample that stands for no measurement.</summary>
    public double? NoData { get; init; }

    /// <summary>Whether a fourth channel is a band, such as infrared, and not alpha.</summary>
    public bool HasBand { get; init; }
}
