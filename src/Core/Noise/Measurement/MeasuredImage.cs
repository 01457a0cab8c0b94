namespace EdgeSmoothing.Noise;

/// <summary>
/// A measurement's way back to its image. People sort the measurements of thousands of files, so it must not keep the pixels
/// alive: an image that came straight from a file is read again, and of the others only the latest are held.
/// </summary>
internal sealed class MeasuredImage
{
    private const long MostHeldBytes = 1L << 30;
    private const int SamplesCompared = 1 << 14;

    /// <summary>Oldest first.</summary>
    private static readonly Queue<(WeakReference<MeasuredImage> Holder, long Bytes)> Held = [];
    private static long _heldBytes;

    private readonly WeakReference<Image> _image;
    private readonly (Extent Size, int Channels, IntensityRange Range, ulong Hash) _fingerprint;
    private readonly bool _isVolume, _isFile;
    private readonly double? _noData;
    private Image? _held;

    public MeasuredImage(Image image)
    {
        (_image, _fingerprint) = (new(image), Fingerprint(image.Pixels));
        (Name, SourcePath, _isVolume, _noData) = (image.Name, image.SourcePath, image.IsVolume, image.NoData);
        _isFile = SourcePath is not null && image.History.Count == 0;
        if (!_isFile)
        {
            Hold(image);
        }
    }

    public string Name { get; }

    public string? SourcePath { get; }

    public double Megapixels => _fingerprint.Size.Count / 1e6;

    /// <summary>Whether an image has the same samples, as far as several thousand of them show.</summary>
    public bool Is(Image image) => Fingerprint(image.Pixels) == _fingerprint;

    /// <param name="read">Reads the images of a file.</param>
    public Image Recover(Func<string, IEnumerable<Image>> read)
    {
        if ((_held ?? (_image.TryGetTarget(out Image? alive) ? alive : null)) is { } image)
        {
            return image;
        }

        if (!_isFile || SourcePath is null)
        {
            throw new ImageException(
                ImageError.InvalidInput, "the measurement no longer holds its image. Keep the image, and pipe that instead");
        }

        image = read(SourcePath).Select(each => each.WithNoData(_noData)).FirstOrDefault(Is)
            ?? throw new ImageException(ImageError.ImageMismatch, "the file has changed since its noise was measured");
        return new(image.Pixels, image.Info with { Name = Name, IsVolume = _isVolume });
    }

    /// <summary>FNV-1a over samples that are spread evenly through the image.</summary>
    [MethodImpl(Jit.Hot)]
    private static (Extent, int, IntensityRange, ulong) Fingerprint(Raster pixels)
    {
        long area = (long)pixels.Width * pixels.Height, count = area * pixels.Planes.Count;
        ulong hash = 0xCBF29CE484222325;
        for (long i = 0, step = (count / SamplesCompared) | 1; i < count; i += step)
        {
            hash = (hash ^ BitConverter.SingleToUInt32Bits(pixels.Planes[(int)(i / area)][(int)(i % area)])) * 0x100000001B3;
        }

        return (pixels.Size, pixels.Channels, pixels.Range, hash);
    }

    private void Hold(Image image)
    {
        long bytes = image.Pixels.Size.Count * image.Channels * sizeof(float);
        lock (Held)
        {
            while (Held.Count > 0 && _heldBytes + bytes > MostHeldBytes)
            {
                (WeakReference<MeasuredImage> oldest, long freed) = Held.Dequeue();
                _heldBytes -= freed;
                if (oldest.TryGetTarget(out MeasuredImage? holder))
                {
                    holder._held = null;
                }
            }

            Held.Enqueue((new(this), bytes));
            (_held, _heldBytes) = (image, _heldBytes + bytes);
        }
    }
}
