using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>The list of codecs, and how a file's content or a name leads to one.</summary>
internal static class Formats
{
    public const int HeadLength = 512;

    /// <summary>What comes before the extension of an OME-TIFF.</summary>
    public const string OmeTag = ".ome";

    /// <summary>TGA has no signature, so it comes last and takes only what nothing else claims.</summary>
    private static readonly Codec[] All =
    [
        new PngCodec(), new JpegCodec(), new TiffCodec(), new WebPCodec(), new BmpCodec(), new GifCodec(), new PnmCodec(),
        new NiftiCodec(), new PdfCodec(), new TgaCodec(),
    ];

    /// <summary>Formats that people have and we do not read, so that the error can name them.</summary>
    private static readonly (int Offset, string Signature, string Name)[] Foreign =
    [
        (128, "DICM", "DICOM"), (0, "\b\0\u0005\0", "DICOM"), (0, "\b\0\0\0\u0004\0\0\0", "DICOM"),
        (0, "%!PS", "PostScript"), (0, "8BPS", "Photoshop (PSD)"),
        (4, "ftypavi", "AVIF"), (4, "ftypcrx", "camera raw (Canon CR3)"), (4, "ftyphe", "HEIC"), (4, "ftypmif1", "HEIC"),
        (4, "ftypmsf1", "HEIC"), (4, "ftyp", "MP4 or QuickTime video"), (0, "II*\0\u0010\0\0\0CR", "camera raw (Canon CR2)"),
        (6, "HEAPCCDR", "camera raw (Canon CRW)"), (0, "FUJIFILMCCD-RAW", "camera raw (Fujifilm RAF)"),
        (0, "IIRO", "camera raw (Olympus ORF)"), (0, "IIRS", "camera raw (Olympus ORF)"), (0, "MMOR", "camera raw (Olympus ORF)"),
        (0, "IIU\0", "camera raw (Panasonic RW2)"), (0, "FOVb", "camera raw (Sigma X3F)"), (4, "jP  ", "JPEG 2000"),
        (0, "\u00FFO\u00FFQ", "JPEG 2000"), (0, "\u00FF\n", "JPEG XL"), (4, "JXL ", "JPEG XL"), (0, "II\u00BC", "JPEG XR"),
        (0, "v/1\u0001", "OpenEXR"), (0, "#?RADIANCE", "Radiance HDR"), (0, "SIMPLE  =", "FITS"), (0, "NRRD", "NRRD"),
        (0, "ZISRAW", "Zeiss CZI"), (0, "\u0089HDF", "HDF5"), (4, "n+2\0", "NIfTI-2"),
        (344, "ni1\0", "two-file NIfTI (.hdr and .img)"),
        (0, "P7\n", "PAM"), (0, "PF\n", "PFM"), (0, "Pf\n", "PFM"), (0, "qoif", "QOI"), (0, "DDS ", "DDS"),
        (0, "gimp xcf", "GIMP (XCF)"),
        (0, "<svg", "SVG"), (0, "<?xml", "XML or SVG"), (0, "PK\u0003\u0004", "ZIP"),
        (0, "version https://git-lfs", "Git LFS pointer"),
    ];

    public static Codec Of(ImageFormat format) => All.First(codec => codec.Format == format);

    public static ImageFormat? FromExtension(string extension) =>
        All.FirstOrDefault(codec => codec.Extensions.Contains(extension.ToLowerInvariant()))?.Format;

    /// <summary>A name's extension if that asks for one form of its format, as .nii.gz does; otherwise empty.</summary>
    public static string VariantOf(string name) =>
        ImageNames.Split(name).Extension.ToLowerInvariant() is (".nii.gz" or ".btf" or ".pbm" or ".pgm" or ".ppm") and var variant
            ? variant
            : "";

    /// <summary>Whether an extension belongs to a well-known image format that we do not have.</summary>
    public static bool IsForeignExtension(string extension) => extension.ToLowerInvariant()
        is ".heic" or ".heif" or ".avif" or ".jxl" or ".jp2" or ".dcm" or ".exr"
        or ".dng" or ".cr2" or ".cr3" or ".nef" or ".arw" or ".raf" or ".orf" or ".rw2";

    /// <summary>The extension for an image that had none, or another format's.</summary>
    public static string DefaultExtension(ImageFormat format, Image image) =>
        format == ImageFormat.Pnm && image.ColorChannels == 3 ? ".ppm" : Of(format).Extensions[0];

    /// <summary>The format that holds an image best when nothing says which to use.</summary>
    public static ImageFormat BestFor(Image image) =>
        image.Depth == 1 && Of(ImageFormat.Png).SampleTypes.Contains(image.SampleType) ? ImageFormat.Png : ImageFormat.Tiff;

    /// <summary>Chooses by content; the file's name plays no part.</summary>
    public static Codec Detect(ReadOnlySpan<byte> head)
    {
        foreach (Codec codec in All)
        {
            // A CR2 file is a TIFF on the outside, and a DICOM file's preamble may look like anything.
            bool yields = codec.Format is ImageFormat.Tiff or ImageFormat.Tga or ImageFormat.Nifti;
            if (codec.Recognizes(head) && !(yields && NameForeign(head) is not null))
            {
                return codec;
            }
        }

        throw Problems.Unsupported(NameForeign(head) is { } name
            ? $"{name} files are not "
                + $"supported{(name == "DICOM" ? ". Convert the series to NIfTI, with dcm2niix for example" : "")}"
            : "it is not an image, or not in a supported format (PNG, JPEG, TIFF, WebP, BMP, GIF, TGA, PGM, PPM, NIfTI, PDF)");
    }

    public static string? NameForeign(ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head);
        return Foreign.FirstOrDefault(
            entry => text.AsSpan(entry.Offset).StartsWith(entry.Signature, StringComparison.Ordinal)).Name;
    }
}
