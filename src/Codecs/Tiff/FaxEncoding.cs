using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Codecs;

/// <summary>CCITT Group 4, in which a bit of 0 is white.</summary>
internal static class FaxEncoding
{
    /// <summary>LibTiff codes the page as a file of its own, from which the strip is taken.</summary>
    public static byte[] Encode(byte[] rows, int width, int height)
    {
        using var stream = new MemoryStream();
        using (var file = new LibTiffFile(stream, "wl4"))
        {
            Tiff tiff = file.Tiff;
            tiff.SetField(TiffTag.IMAGEWIDTH, width);
            tiff.SetField(TiffTag.IMAGELENGTH, height);
            tiff.SetField(TiffTag.ROWSPERSTRIP, height);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 1);
            tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(TiffTag.COMPRESSION, Compression.CCITTFAX4);
            if (tiff.WriteEncodedStrip(0, rows, rows.Length) < 0 || !tiff.WriteDirectory() || LibTiffFile.HasFailed)
            {
                throw new ImageException(ImageError.WriteFailed, $"the TIFF encoder failed ({LibTiffFile.Complaint})");
            }
        }

        TagDirectory tags = new TagStream(stream).ReadChain().First();
        return stream.GetBuffer().AsSpan((int)tags.Number(Tag.StripOffsets, 0), (int)tags.Number(Tag.StripByteCounts, 0))
            .ToArray();
    }
}
