namespace EdgeSmoothing;

/// <summary>A file format. An image remembers the one it came from, and is exported in it unless told otherwise.</summary>
public enum ImageFormat
{
    Png,
    Jpeg,
    Tiff,
    WebP,
    Bmp,
    Gif,
    Tga,
    Pnm,
    Nifti,

    /// <summary>The images within a PDF. Only a copy of such a file can be written.</summary>
    Pdf,
}
