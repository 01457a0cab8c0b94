namespace EdgeSmoothing.Codecs;

/// <summary>
/// Writes the numbered images of one file back as one. Each is encoded when its turn has come and then let go. The first waits
/// for a second, since it may turn out to be meant alone.
/// </summary>
internal sealed class JoinedFile(string path, WriteOptions options, SourceFile source) : IDisposable
{
    private readonly Dictionary<int, Image> _held = [];
    private AtomicFile? _file;
    private ISeriesWriter? _writer;
    private int _written;

    public SourceFile Source => source;

    public bool IsComplete => _written == source.Images;

    public int Arrived => _written + _held.Count;

    /// <summary>The image, if only one has come.</summary>
    public Image? Lone => Arrived == 1 ? _held.Values.Single() : null;

    /// <summary>Whether all that have come are as they were read, so that the source itself is the result.</summary>
    public bool IsCopy { get; private set; } = true;

    /// <summary>The name that an image of a series has when its number is taken out.</summary>
    public static string NameOf(Image image)
    {
        if (image.Info.Origin is not SourceFile { Images: > 1 } origin)
        {
            return image.Name;
        }

        string name = Path.GetFileName(image.SourcePath) ?? "", numbered =
            ImageNames.Split(ImageReader.Numbered(name, origin.Index, origin.Images)).Stem;
        return image.Name.StartsWith(numbered, StringComparison.Ordinal)
            ? ImageNames.Split(name).Stem + image.Name[numbered.Length..]
            : image.Name;
    }

    /// <summary>Whether an image comes from the same file and has not been added yet.</summary>
    public bool Awaits(Image image) => image.Info.Origin is SourceFile origin && origin.State.IsSameVersion(source.State)
        && origin.Index >= _written && !_held.ContainsKey(origin.Index);

    public void Add(Image image, Work work)
    {
        IsCopy &= ImageFiles.IsAsInFile(image, path, options);
        _held.Add(((SourceFile)image.Info.Origin!).Index, image);
        while (Arrived > 1 && _held.Remove(_written, out Image? next))
        {
            Codec codec = Formats.Of(options.Format);
            var job = new Writing(next, codec, options.For(path), work);
            _file ??= AtomicFile.Begin(path, ImageFiles.LikenessOf(next, options), work);
            _file.Write(stream => (_writer ??= codec.BeginSeries(stream, source.Images)).Add(job));
            _written++;
        }
    }

    public ImageException Incomplete() => new(
        ImageError.ImageMismatch,
        $"only {Arrived} of the {source.Images} images of '{source.Path}' have come, so nothing was written. A folder takes "
            + "them one by one");

    /// <summary>Hands the finished temporary file over to the caller.</summary>
    public AtomicFile Finish(Work work)
    {
        AtomicFile file = IsComplete && _file is not null ? _file : throw Incomplete();
        file.Write(stream =>
        {
            _writer?.Finish(work);
            if (IsCopy)
            {
                stream.SetLength(stream.Position = 0);
                source.CopyTo(stream, work);
            }
        });
        file.Seal(work);
        _file = null;
        return file;
    }

    public void Dispose()
    {
        _held.Clear();
        (_writer as IDisposable)?.Dispose();
        _file?.Dispose();
    }
}
