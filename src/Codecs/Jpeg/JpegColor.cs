using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Turns a JPEG's decoded channels into RGB, interpolating halved chroma as libjpeg and the viewers built on it do.
/// </summary>
internal static class JpegColor
{
    /// <param name="yCbCr">The frame if the channels are YCbCr; null if they are already grey or RGB.</param>
    public static void Convert(Image<Rgb24> decoded, Raster pixels, JpegFrame? yCbCr, Work work) =>
        Scheduler.ForEachRow(work, pixels.Size, scratch =>
        {
            FloatBuffer luma =
                scratch.Floats(pixels.Width), blue = scratch.Floats(pixels.Width), red = scratch.Floats(pixels.Width);
            FloatBuffer padded = scratch.Floats(pixels.Width + 2);
            return (y, _) =>
            {
                if (yCbCr is null)
                {
                    for (int channel = 0; channel < pixels.Channels; channel++)
                    {
                        SampleLayout.Byte.Unpack(ImageSharpBridge.Row(decoded, y), channel, 3, pixels.Row(channel, y, 0));
                    }

                    return;
                }

                Interpolate(decoded, yCbCr, 0, y, luma.Span, padded.Span);
                Interpolate(decoded, yCbCr, 1, y, blue.Span, padded.Span);
                Interpolate(decoded, yCbCr, 2, y, red.Span, padded.Span);
                Rows.Map(pixels.Row(0, y, 0), new Primary(0, 1.402f), luma.Span, blue.Span, red.Span);
                Rows.Map(pixels.Row(1, y, 0), new Primary(-0.344136f, -0.714136f), luma.Span, blue.Span, red.Span);
                Rows.Map(pixels.Row(2, y, 0), new Primary(1.772f, 0), luma.Span, blue.Span, red.Span);
            };
        });

    /// <summary>The decoder repeats each halved sample; the taps 1/4, 1/2, 1/4 turn that into linear interpolation.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Interpolate(
        Image<Rgb24> decoded, JpegFrame frame, int channel, int y, Span<float> row, Span<float> padded)
    {
        SampleLayout.Byte.Unpack(ImageSharpBridge.Row(decoded, y), channel, 3, row);
        if (frame.MaxDown == 2 * frame.Components[channel].Down)
        {
            int neighbour = Border.Mirror(y % 2 == 0 ? y - 1 : y + 1, frame.Height);
            SampleLayout.Byte.Unpack(ImageSharpBridge.Row(decoded, neighbour), channel, 3, padded[..row.Length]);
            Rows.Mix(row, row, 0.75f, padded, 0.25f, padded, 0);
        }

        if (frame.MaxAcross == 2 * frame.Components[channel].Across)
        {
            Border.CopyRow(row, -1, padded);
            Rows.Mix(row, padded, 0.25f, padded[1..], 0.5f, padded[2..], 0.25f);
        }
    }

    private readonly struct Primary(float fromBlue, float fromRed) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T luma, T blue, T red)
            where T : struct, IVector<T>
        {
            T value = luma + ((blue - T.Of(128)) * T.Of(fromBlue)) + ((red - T.Of(128)) * T.Of(fromRed));
            return T.Min(T.Max(T.Floor(value + T.Of(0.5f)), T.Of(0)), T.Of(255));
        }
    }
}
