namespace EdgeSmoothing.Codecs;

/// <summary>The tag numbers that we interpret.</summary>
internal static class Tag
{
    public const int Width = 256, Height = 257, BitsPerSample = 258, Compression = 259, Photometric = 262, Description = 270;
    public const int StripOffsets = 273, Orientation = 274, SamplesPerPixel = 277, RowsPerStrip = 278, StripByteCounts = 279;
    public const int XResolution = 282, YResolution = 283, PlanarConfiguration = 284, ResolutionUnit = 296, ColorMap = 320;
    public const int TileWidth = 322, TileLength = 323, TileOffsets = 324, TileByteCounts = 325, SubDirectories = 330;
    public const int ExtraSamples = 338, SampleFormat = 339, Xmp = 700, Iptc = 33723, Photoshop = 34377, ExifDirectory = 34665;
    public const int Icc = 34675, GpsDirectory = 34853, MakerNote = 37500, PixelXDimension = 40962, PixelYDimension = 40963;
    public const int InteroperabilityDirectory = 40965, DngVersion = 50706, ImageJCounts = 50838, ImageJData = 50839;
    public const int Predictor = 317, MapNotes = 42112, NoData = 42113;
}
