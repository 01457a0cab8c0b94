namespace EdgeSmoothing.Codecs;

/// <summary>The file that an image was read from, as it was then.</summary>
internal sealed record SourceFile(string Path, FileState State, FileTimes Times) : ImageOrigin
{
    /// <summary>How many images the file gave.</summary>
    public int Images { get; private init; } = 1;

    /// <summary>Which of them this one is, from 0.</summary>
    public int Index { get; private init; }

    public bool IsUnchanged => State.IsSameVersion(FileState.Of(Path));

    /// <summary>Weak, so that a filter's result does not keep its input alive.</summary>
    private WeakReference<Plane<float>>[] Planes { get; init; } = [];

    private (IntensityRange Range, bool IsVolume, ImageMetadata? Metadata) Reading { get; init; }

    public static SourceFile Of(string path) => new(path, FileState.Of(path) ?? throw WhyMissing(path), FileTimes.Of(path));

    /// <summary>For a path that leads to no file: the system's reason, if it is more than that there is none.</summary>
    public static Exception WhyMissing(string path)
    {
        try
        {
            File.OpenHandle(path).Dispose();
            return Problems.Missing(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception is FileNotFoundException or DirectoryNotFoundException ? Problems.Missing(path) : exception;
        }
    }

    public SourceFile AsRead(Decoded image, int index, int images) => this with
    {
        Images = images,
        Index = index,
        Planes = [.. image.Pixels.Planes.Select(plane => new WeakReference<Plane<float>>(plane))],
        Reading = (image.Pixels.Range, image.IsVolume, image.Metadata),
    };

    /// <summary>
    /// Whether an image is as it was read. A step that changes nothing hands on the same planes.
    /// </summary>
    public bool Is(Image image) => !image.Info.IsSigned
        && Reading == (image.Pixels.Range, image.IsVolume, image.Info.Metadata)
        && image.Pixels.Planes.SequenceEqual(Planes.Select(plane => plane.TryGetTarget(out Plane<float>? alive) ? alive : null));

    public void CopyTo(Stream output, Work work)
    {
        using FileStream input = BusyFiles.OpenRead(Path);
        input.CopyToAsync(output, work.Cancellation).GetAwaiter().GetResult();
        RequireUnchanged();
    }

    public void RequireUnchanged()
    {
        if (!IsUnchanged)
        {
            throw new ImageException(ImageError.ImageMismatch, $"'{Path}' has changed since it was read");
        }
    }
}
