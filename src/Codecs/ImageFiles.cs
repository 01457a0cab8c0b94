using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Advanced;
using System.Runtime.InteropServices;

namespace EdgeSmoothing.Codecs;

/// <summary>Reads images from files.</summary>
internal static class ImageFiles
{
    public static IReadOnlyList<Image> Read(string path, ReadOptions options, Work work)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        byte[] bytes = File.ReadAllBytes(path);
        bool png = bytes[0] == 0x89;
        bool grey = png && bytes[25] == 0;
        using var decoded = SixLabors.ImageSharp.Image.Load<Rgb24>(bytes, png ? new PngDecoder() : new JpegDecoder());
        var pixels = Raster.Allocate(new(decoded.Width, decoded.Height, 1), grey ? 1 : 3, IntensityRange.Byte);
        for (int y = 0; y < decoded.Height; y++)
        {
            Span<byte> row = MemoryMarshal.AsBytes(decoded.DangerousGetPixelRowMemory(y).Span);
            for (int channel = 0; channel < pixels.Channels; channel++)
            {
                Span<float> target = pixels.Row(channel, y, 0);
                for (int x = 0; x < target.Length; x++)
                {
                    target[x] = row[(3 * x) + channel];
                }
            }
        }

        var info = new ImageInfo(Path.GetFileName(path), SampleType.UInt8) { SourcePath = path, IsVolume = options.Volume };
        return [new Image(pixels, info)];
    }

    public static void Write(Image image, string path)
    {
        using var encoded = new SixLabors.ImageSharp.Image<Rgb24>(image.Width, image.Height);
        for (int y = 0; y < image.Height; y++)
        {
            Span<byte> row = MemoryMarshal.AsBytes(encoded.DangerousGetPixelRowMemory(y).Span);
            for (int i = 0; i < row.Length; i++)
            {
                float sample = image.GetSample(i / 3, y, Math.Min(i % 3, image.ColorChannels - 1));
                row[i] = (byte)Math.Clamp(Math.Round((sample - image.Black) / image.Pixels.Range.Level), 0, 255);
            }
        }

        using FileStream stream = File.Create(path);
        encoded.Save(stream, new PngEncoder());
    }
}
