using System.Globalization;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Codecs;

/// <summary>Reads a page's samples as they are stored, one channel for each, whatever the strips, tiles and planes.</summary>
internal static class TiffSamples
{
    public static Raster Read(TiffPage page, Reading file, Work work)
    {
        // "c" stops LibTiff cutting a large strip into smaller ones, which would renumber them.
        using var view = new TiffPageView(file.Stream, page);
        using var library = new LibTiffFile(view, "rc");
        Tiff tiff = library.Tiff;

        // LibTiff repairs some headers as it reads them. Sizes checked against our reading must be the ones it uses.
        Problems.Require(
            Field(TiffTag.IMAGEWIDTH) == page.Width && Field(TiffTag.IMAGELENGTH) == page.Height && tiff.IsTiled() == page.IsTiled
            && Field(TiffTag.BITSPERSAMPLE) == page.Layout.Bits
            && (page.NeedsConversion || Field(TiffTag.SAMPLESPERPIXEL) == page.Samples),
            "its tags contradict each other");
        LibTiffFile.Forget();
        Raster pixels = page.NeedsConversion ? ReadConverted(tiff, page)
            : page.HasLongStrips ? ReadRows(tiff, page, file, work)
            : ReadChunks(tiff, page, file, work);
        if (LibTiffFile.Complaint is { } complaint)
        {
            work.Warn($"The TIFF decoder had doubts, so check the picture: {complaint}.");
        }

        return pixels;

        int? Field(TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt();
    }

    /// <summary>A further slice of a stack that has one directory for all: it follows the first, uncompressed.</summary>
    public static Raster ReadFollowing(TiffPage page, int slice, Reading file)
    {
        Raster pixels = Allocate(page, page.Samples);
        int interleaved = page.IsPlanar ? 1 : page.Samples;
        var row = new byte[page.Layout.BytesFor(page.Width * interleaved)];
        SampleLayout layout = page.Layout with { BigEndian = page.Tags.Order.IsBig };
        file.TakeAt(page.Tags.Number(Tag.StripOffsets, 0) + (slice * page.PlainBytes), 0);
        file.Work.Cancellation.ThrowIfCancellationRequested();
        for (long line = 0; line < page.Height * (page.Samples / interleaved); line++)
        {
            file.Stream.ReadExactly(row);
            for (int sample = 0; sample < interleaved; sample++)
            {
                layout.Unpack(
                    row, sample, interleaved, pixels.Row((int)(line / page.Height) + sample, (int)(line % page.Height), 0));
            }
        }

        return pixels;
    }

    private static Raster Allocate(TiffPage page, int channels) =>
        Raster.Allocate(
            new((int)page.Width, (int)page.Height, 1), channels, IntensityRange.OfUnsigned(Math.Max(8, page.Layout.Bits)));

    /// <summary>Row by row. LibTiff would hold a whole strip as it is stored, so uncompressed ones are read here.</summary>
    private static Raster ReadRows(Tiff tiff, TiffPage page, Reading file, Work work)
    {
        Raster pixels = Allocate(page, page.Samples);
        (int interleaved, bool plain, bool exact) = (page.IsPlanar ? 1 : page.Samples, page.Compression == 1, true);
        (long[] offsets, long stripsDown) = (page.Tags.Numbers(Tag.StripOffsets), ((page.Height - 1) / page.ChunkHeight) + 1);
        var row = new byte[page.Layout.BytesFor(page.Width * interleaved)];
        SampleLayout layout = plain ? page.Layout with { BigEndian = page.Tags.Order.IsBig } : page.Layout;
        Problems.Require(offsets.Length >= stripsDown * page.Samples / interleaved, "some of its strips are missing");
        for (int plane = 0; plane < page.Samples; plane += interleaved)
        {
            for (int y = 0; y < page.Height; y++)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                if (plain)
                {
                    file.TakeAt(offsets[(plane * stripsDown) + (y / page.ChunkHeight)] + (y % page.ChunkHeight * row.Length), 0);
                    file.Stream.ReadExactly(row);
                }

                RequireDecoded(plain || tiff.ReadScanline(row, y, (short)plane));
                for (int sample = 0; sample < interleaved; sample++)
                {
                    exact &= layout.Unpack(row, sample, interleaved, pixels.Row(plane + sample, y, 0));
                }

                work.Advance((double)interleaved / page.Samples / page.Height);
            }
        }

        if (!exact)
        {
            file.WarnOfRounding(page.Layout.Type);
        }

        return pixels;
    }

    private static Raster ReadChunks(Tiff tiff, TiffPage page, Reading file, Work work)
    {
        if (page.Photometric == TiffPage.YCbCr)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        int interleaved = page.IsPlanar ? 1 : page.Samples, planes = page.Samples / interleaved;
        long rowBytes = page.Layout.BytesFor(page.ChunkWidth * interleaved);
        byte[] chunk = rowBytes * page.ChunkHeight <= Array.MaxLength
            ? GC.AllocateUninitializedArray<byte>((int)(rowBytes * page.ChunkHeight))
            : throw new ImageException(ImageError.ImageTooLarge, "one of its strips holds more than 2 GB");
        Raster pixels = Allocate(page, page.Samples);
        (bool exact, int index, long[] counts) = (true, 0, page.Tags.Numbers(page.CountsTag));
        float blank = float.TryParse(page.Tags.Text(Tag.NoData), CultureInfo.InvariantCulture, out float mark) ? mark : 0;
        for (int plane = 0; plane < planes; plane++)
        {
            for (long top = 0; top < page.Height; top += page.ChunkHeight)
            {
                int rows = (int)Math.Min(page.ChunkHeight, page.Height - top);
                for (long left = 0; left < page.Width; left += page.ChunkWidth, index++)
                {
                    work.Cancellation.ThrowIfCancellationRequested();
                    int needed = (int)(rowBytes * rows), columns = (int)Math.Min(page.ChunkWidth, page.Width - left);
                    chunk.AsSpan(0, needed).Clear();

                    // A sparse file leaves out the strips that hold nothing.
                    bool empty = counts.Length > 1 && index < counts.Length && counts[index] == 0;
                    int read = empty ? needed
                        : page.IsTiled ? tiff.ReadEncodedTile(index, chunk, 0, chunk.Length)
                        : tiff.ReadEncodedStrip(index, chunk, 0, needed);
                    RequireDecoded(read >= needed);
                    if (page.HasWidePredictor)
                    {
                        AddUp(MemoryMarshal.Cast<byte, ulong>(chunk.AsSpan(0, needed)), (int)(rowBytes / 8), interleaved);
                    }

                    for (int i = 0; i < rows * interleaved; i++)
                    {
                        (int y, int sample) = Math.DivRem(i, interleaved);
                        Span<float> target = pixels.Row(plane + sample, (int)top + y, 0).Slice((int)left, columns);
                        exact &= page.Layout.Unpack(chunk.AsSpan((int)(y * rowBytes)), sample, interleaved, target);
                        target[..(empty ? columns : 0)].Fill(blank);
                    }
                }

                work.Advance((double)rows / page.Height / planes);
            }
        }

        if (!exact)
        {
            file.WarnOfRounding(page.Layout.Type);
        }

        return pixels;
    }

    /// <summary>Each sample of a row was stored as the difference of its bits from those of the pixel before.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddUp(Span<ulong> samples, int rowLength, int step)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] += i % rowLength >= step ? samples[i - step] : 0;
        }
    }

    private static Raster ReadConverted(Tiff tiff, TiffPage page)
    {
        if (page.Layout.Bits != 8 || page.Samples > 3 || !tiff.RGBAImageOK(out _))
        {
            throw Problems.Unsupported("this kind of YCbCr TIFF is not supported");
        }

        Raster pixels = Allocate(page, Math.Min(3, page.ColorSamples));
        var packed = new int[pixels.Width * pixels.Height];
        RequireDecoded(tiff.ReadRGBAImageOriented(
            pixels.Width, pixels.Height, packed, BitMiracle.LibTiff.Classic.Orientation.TOPLEFT, stopOnError: true));
        for (int channel = 0; channel < pixels.Channels; channel++)
        {
            SampleLayout.Byte.Unpack(
                MemoryMarshal.AsBytes(packed.AsSpan()), channel, 4, pixels.Plane(channel, 0));
        }

        return pixels;
    }

    private static void RequireDecoded(bool whole) =>
        Problems.Require(
            whole && !LibTiffFile.HasFailed, $"its pixel data cannot be decoded ({LibTiffFile.Complaint ?? "too few bytes"})");
}
