using System.Globalization;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// An open file that gives its images one at a time, so that a series need not fit in memory. It closes before the last.
/// </summary>
internal sealed class ImageReader : IDisposable
{
    private const int BufferSize = 1 << 16;

    private readonly Reading _file;
    private readonly SourceFile? _source;
    private readonly Codec _codec;
    private readonly IReadOnlyList<Decoded> _parts;
    private int _next;

    /// <param name="source">If it is given, the reader owns the stream.</param>
    public ImageReader(Stream stream, string name, SourceFile? source, ReadOptions options, Work work)
    {
        (_codec, _source) = (Formats.Detect(ReadHead(stream)), source);
        _file = new(stream, options, work) { Name = name, IsStreamed = _codec.Format is ImageFormat.Tiff or ImageFormat.Nifti };
        _parts = Guard(() => _codec.Read(_file));
    }

    /// <summary>One, or more if the file's pages cannot be stacked. Those are numbered.</summary>
    public int Count => _parts.Count;

    public bool HasMore => _next < Count;

    public static ImageReader Open(string path, ReadOptions options, Work work)
    {
        // Checked before opening, because opening a named pipe, which also has no length, would wait for ever.
        var source = SourceFile.Of(path);
        if (source.State.Length == 0)
        {
            throw new ImageException(ImageError.DamagedImage, "the file is empty");
        }

        FileStream stream = BusyFiles.OpenRead(path, BufferSize);
        try
        {
            return new(stream, Path.GetFileName(path), source, options, work);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>"scan.tif" becomes "scan-002.tif".</summary>
    public static string Numbered(string name, int index, int count)
    {
        (string stem, string extension) = ImageNames.Split(name);
        string digits = new('0', Math.Max(3, count.ToString(CultureInfo.InvariantCulture).Length));
        return count == 1 ? name : $"{stem}-{(index + 1).ToString(digits, CultureInfo.InvariantCulture)}{extension}";
    }

    public static byte[] ReadHead(Stream stream)
    {
        var head = new byte[Formats.HeadLength];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head;
    }

    public Image Next(Work work)
    {
        (int index, _file.Work) = (_next++, work);
        Decoded part = Guard(() => Orientation.TurnUpright(_parts[index], work));
        part = part with { IsVolume = part.IsVolume && part.Pixels.Depth > 1 };
        var image = new Image(part.Pixels, new ImageInfo(Numbered(_file.Name, index, Count), part.SampleType)
        {
            SourcePath = _source?.Path,
            Origin = _source?.AsRead(part, index, Count),
            Format = _codec.Format,
            IsVolume = part.IsVolume,
            Metadata = part.Metadata,
        });
        string axes = image.Info.Metadata?.Axes is { All.Count: > 0 } named ? $", axes {named}" : "";
        work.Note($"Read {image} as {_codec.Name}, {image.Channels} channel(s) of {image.SampleType}{axes}.");
        if (!HasMore)
        {
            Dispose();
        }

        return image;
    }

    /// <summary>Those that are left, each read when it is asked for.</summary>
    public IEnumerable<Image> Rest(Work work)
    {
        using (this)
        {
            while (HasMore)
            {
                yield return Next(work);
            }
        }
    }

    public void Dispose()
    {
        if (_source is not null)
        {
            _file.Stream.Dispose();
        }
    }

    private T Guard<T>(Func<T> decode)
    {
        try
        {
            return PlaneMemory.Hold(decode);
        }
        catch (Exception exception)
        {
            _source?.HasFailed.Value = true;
            if (exception is EndOfStreamException)
            {
                throw Problems.Truncated();
            }

            // The runtime's zlib reports some faults through a type that is not public.
            if (exception is InvalidDataException || exception.GetType().Name == "ZLibException")
            {
                throw Problems.Damaged("its compressed data is corrupt", exception);
            }

            throw;
        }
    }
}
