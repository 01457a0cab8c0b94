using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Advanced;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Memory;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Moves 8-bit pixels into and out of ImageSharp. No format is registered with it: each codec names the one decoder
/// it wants, after checking the file's size and structure itself, because those decoders accept truncated files.
/// </summary>
internal static class ImageSharpBridge
{
    /// <summary>Plain arrays and no pool, so that nothing stays reserved in the user's shell once an image is done.</summary>
    private static readonly Configuration Settings =
        new() { MemoryAllocator = new SimpleGcMemoryAllocator(), MaxDegreeOfParallelism = 1 };

    /// <summary>Decodes a picture whose size has been admitted, and makes sure that it has that size.</summary>
    public static Image<TPixel> Decode<TPixel>(Stream stream, IImageDecoder decoder, long width, long height, Work work)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        stream.Position = 0;
        IImageInfo? header =
            Problems.FromLibrary(() => ((IImageInfoDetector)decoder).Identify(Settings, stream, work.Cancellation));
        Problems.Require(header?.Width == width && header.Height == height, "its headers disagree about its size");
        stream.Position = 0;
        return Problems.FromLibrary(() => decoder.Decode<TPixel>(Settings, stream, work.Cancellation));
    }

    /// <summary>Decodes to grey or colour, with or without alpha.</summary>
    public static Raster DecodeRaster(
        Reading file, Stream stream, IImageDecoder decoder, long width, long height, bool grey, bool alpha)
    {
        int[] channels = [.. grey ? new[] { 0 } : [0, 1, 2], .. alpha ? new[] { 3 } : []];
        file.Admit(width, height, channels.Length);
        using Image<Rgba32> decoded = Decode<Rgba32>(stream, decoder, width, height, file.Work);
        Raster pixels = file.Allocate(width, height, channels.Length, IntensityRange.Byte);
        Scheduler.ForEachRow(file.Work, pixels.Size, (y, _) =>
        {
            for (int i = 0; i < channels.Length; i++)
            {
                SampleLayout.Byte.Unpack(Row(decoded, y), channels[i], 4, pixels.Row(i, y, 0));
            }
        });
        return pixels;
    }

    public static Span<byte> Row<TPixel>(Image<TPixel> image, int y)
        where TPixel : unmanaged, IPixel<TPixel> => MemoryMarshal.AsBytes(image.DangerousGetPixelRowMemory(y).Span);

    /// <summary>The packer's bytes per pixel must be those of <typeparamref name="TPixel"/>.</summary>
    public static Image<TPixel> Pack<TPixel>(RowPacker packer, Work work)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        var image = new Image<TPixel>(Settings, packer.Image.Width, packer.Image.Height);
        Scheduler.ForEachRow(work.Part(0.3), packer.Image.Pixels.Size, (y, _) => packer.Pack(y, 0, Row(image, y)));
        return image;
    }

    /// <summary>Grey, RGB or RGBA, as the packer has one, three or four channels.</summary>
    public static byte[] Encode(RowPacker packer, IImageEncoder encoder, Work work)
    {
        using SixLabors.ImageSharp.Image image = packer.Channels.Length switch
        {
            1 => Pack<L8>(packer, work),
            3 => Pack<Rgb24>(packer, work),
            _ => Pack<Rgba32>(packer, work),
        };
        using var output = new MemoryStream();
        image.Save(output, encoder);
        return output.ToArray();
    }
}
