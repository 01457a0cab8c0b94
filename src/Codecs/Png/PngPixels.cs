using System.Buffers;
using System.IO.Compression;

namespace EdgeSmoothing.Codecs;

/// <summary>Turns a PNG's compressed rows into planes: interlacing, palette and colour key resolved.</summary>
internal static class PngPixels
{
    /// <summary>Rows are inflated in bands of about this size, which stay in cache until they are decoded.</summary>
    private const int BandBytes = 1 << 17;

    private static readonly (int X, int Y, int StepX, int StepY)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    public static Raster Read(Reading file, PngHeader header, PngData compressed, byte[]? palette, byte[]? transparency)
    {
        if (header.RowBytes(header.Width) * header.Height > compressed.Length * Zlib.MaxRatio)
        {
            throw Problems.Truncated();
        }

        bool keyed = !header.IsIndexed && header.Samples is 1 or 3 && transparency?.Length == 2 * header.Samples;
        int channels = header.IsIndexed ? (transparency is null ? 3 : 4) : header.Samples + (keyed ? 1 : 0);
        Raster pixels = file.Allocate(header.Width, header.Height, channels, IntensityRange.OfUnsigned(Math.Max(8, header.Bits)));
        using (var rows = new ZLibStream(compressed, CompressionMode.Decompress, leaveOpen: true))
        {
            foreach (var pass in header.IsInterlaced ? Adam7 : [(0, 0, 1, 1)])
            {
                ReadPass(rows, header, pass, pixels, file.Work);
            }

            // Asking for more makes zlib reach its checksum and verify it.
            rows.ReadByte();
        }

        // The same for the checksums of any chunks that are left.
        compressed.CopyTo(Stream.Null);

        if (header.IsIndexed)
        {
            Palette.Expand(pixels, Tables(palette ?? throw Problems.Damaged("it has no palette"), transparency ?? []));
            return pixels;
        }

        if (keyed)
        {
            ApplyColorKey(
                pixels,
                [.. Enumerable.Range(0, header.Samples).Select(i => ByteOrder.Big.U16(transparency, 2 * i))],
                header.Bits);
        }

        if (header.Bits < 8)
        {
            NarrowSamples.Widen(pixels, (1 << header.Bits) - 1);
        }

        return pixels;
    }

    /// <summary>Inflating and undoing the prediction are each serial, but one can run a band ahead of the other.</summary>
    private static void ReadPass(
        Stream rows, PngHeader header, (int X, int Y, int StepX, int StepY) pass, Raster pixels, Work work)
    {
        int width = (header.Width - pass.X + pass.StepX - 1) / pass.StepX;
        int height = width == 0 ? 0 : (header.Height - pass.Y + pass.StepY - 1) / pass.StepY;
        int line = (int)header.RowBytes(width) + 1, perBand = Math.Max(1, Math.Min(height, BandBytes / line));
        var filter = new PngRowFilter(line - 1, header.PixelBytes);
        float[] sparse = pass.StepX > 1 ? new float[width] : [];
        byte[][] bands = [ArrayPool<byte>.Shared.Rent(perBand * line), ArrayPool<byte>.Shared.Rent(perBand * line)];
        Scheduler.Relay(
            work.Part((double)width * height / header.Width / header.Height), (height + perBand - 1) / perBand, Inflate, Decode);
        Array.ForEach(bands, band => ArrayPool<byte>.Shared.Return(band));

        int RowsIn(int band) => Math.Min(perBand, height - (band * perBand));

        void Inflate(int band) => rows.ReadExactly(bands[band % 2], 0, RowsIn(band) * line);

        [MethodImpl(Jit.Hot)]
        void Decode(int band)
        {
            for (int i = 0; i < RowsIn(band); i++)
            {
                ReadOnlySpan<byte> row = filter.Decode(bands[band % 2].AsSpan(i * line, line));
                for (int channel = 0; channel < header.Samples; channel++)
                {
                    Span<float> target = pixels.Row(channel, pass.Y + (((band * perBand) + i) * pass.StepY), 0);
                    header.Layout.Unpack(row, channel, header.Samples, pass.StepX > 1 ? sparse : target);
                    for (int x = 0; x < sparse.Length; x++)
                    {
                        target[pass.X + (x * pass.StepX)] = sparse[x];
                    }
                }
            }
        }
    }

    private static float[][] Tables(byte[] palette, byte[] alphas) =>
    [
        .. Enumerable.Range(0, 4).Select(channel => Enumerable.Range(0, palette.Length / 3)
            .Select(i => (float)(channel < 3 ? palette[(3 * i) + channel] : i < alphas.Length ? alphas[i] : 255)).ToArray()),
    ];

    [MethodImpl(Jit.Hot)]
    private static void ApplyColorKey(Raster pixels, int[] key, int bits)
    {
        Plane<float> alpha = pixels.Plane(key.Length, 0);
        alpha.Span.Clear();
        for (int channel = 0; channel < key.Length; channel++)
        {
            Plane<float> plane = pixels.Plane(channel, 0);
            for (int i = 0; i < alpha.Length; i++)
            {
                alpha[i] = plane[i] == key[channel] ? alpha[i] : (1 << bits) - 1;
            }
        }
    }
}
