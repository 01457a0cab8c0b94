using System.Globalization;

namespace EdgeSmoothing.Codecs;

/// <summary>The codecs' front door: files to images and back.</summary>
internal static class ImageFiles
{
    private const int BufferSize = 1 << 16;

    public static IReadOnlyList<Image> Read(string path, ReadOptions options, Work work)
    {
        // Checked before opening, because opening a named pipe, which also has no length, would wait for ever.
        var source = SourceFile.Of(path);
        if (source.State.Length == 0)
        {
            throw new ImageException(ImageError.DamagedImage, "the file is empty");
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, BufferSize);
        return Read(stream, Path.GetFileName(path), source, options, work);
    }

    /// <summary>One image, or numbered ones if the file's pages cannot be stacked.</summary>
    public static IReadOnlyList<Image> Read(Stream stream, string name, SourceFile? source, ReadOptions options, Work work)
    {
        Codec codec = Formats.Detect(ReadHead(stream));
        IReadOnlyList<Decoded> parts = Decode(codec, new Reading(stream, options, work));

        (string stem, string extension) = ImageNames.Split(name);
        string digits = new('0', Math.Max(3, parts.Count.ToString(CultureInfo.InvariantCulture).Length));
        return
        [
            .. parts.Select(part => Orientation.TurnUpright(part, work)).Select((part, i) =>
            {
                string numbered =
                    parts.Count == 1 ? name : $"{stem}-{(i + 1).ToString(digits, CultureInfo.InvariantCulture)}{extension}";
                part = part with { IsVolume = part.IsVolume && part.Pixels.Depth > 1 };
                var info = new ImageInfo(numbered, part.SampleType)
                {
                    SourcePath = source?.Path,
                    Origin = source?.AsRead(part, parts.Count),
                    Format = codec.Format,
                    IsVolume = part.IsVolume,
                    Metadata = part.Metadata,
                };
                var image = new Image(part.Pixels, info);
                work.Note($"Read {image} as {codec.Name}, {image.Channels} channel(s) of {image.SampleType}.");
                return image;
            }),
        ];
    }

    /// <summary>Whether a file has the signature of a format that we read. TGA and gzip prove too little to count.</summary>
    public static bool HasImageSignature(string path)
    {
        try
        {
            if (FileState.Of(path) is not { Length: > 0 })
            {
                return false;
            }

            using FileStream stream = File.OpenRead(path);
            byte[] head = ReadHead(stream);
            return Formats.Detect(head).Format is not (ImageFormat.Tga or ImageFormat.Nifti) || NiftiHeader.IsHeader(head);
        }
        catch (Exception exception) when (exception is ImageException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Whether the image's source file, byte for byte, is what these options ask for under this name.</summary>
    public static bool CanCopy(Image image, string path, WriteOptions options) =>
        options is { BitDepth: null, Quality: null, StripMetadata: false } && options.Format == image.Format
        && image.Info.Origin is SourceFile source && source.Is(image) && source.IsUnchanged
        && Formats.VariantOf(path) == Formats.VariantOf(source.Path);

    /// <summary>Puts the image into a temporary file, which takes its final name when committed.</summary>
    public static AtomicFile Prepare(Image image, string path, WriteOptions options, Work work)
    {
        var source = image.Info.Origin as SourceFile;
        var likeness = new Likeness(image.SourcePath)
        {
            Kinship = options.IsBesideSource ? Kinship.Derived : null,
            Times = options.KeepTimestamp ? source?.Times : null,
        };
        if (source is not null && CanCopy(image, path, options))
        {
            work.Note($"Nothing has changed the image, so its file is copied.");
            return AtomicFile.Prepare(path, likeness, stream => source.CopyTo(stream, work), work);
        }

        Codec codec = Formats.Of(options.Format);
        var job =
            new Writing(image, codec, options with { Extension = ImageNames.Split(Path.GetFileName(path)).Extension }, work);
        return AtomicFile.Prepare(path, likeness, stream => codec.Write(job, stream), work);
    }

    public static byte[] Encode(Image image, WriteOptions options, Work work)
    {
        Codec codec = Formats.Of(options.Format);
        using var stream = new MemoryStream();
        codec.Write(new Writing(image, codec, options, work), stream);
        return stream.ToArray();
    }

    private static byte[] ReadHead(Stream stream)
    {
        var head = new byte[Formats.HeadLength];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head;
    }

    private static IReadOnlyList<Decoded> Decode(Codec codec, Reading file)
    {
        try
        {
            return codec.Read(file);
        }
        catch (EndOfStreamException)
        {
            throw Problems.Truncated();
        }
        catch (Exception exception) when (exception is InvalidDataException || exception.GetType().Name == "ZLibException")
        {
            // The runtime's zlib reports some faults through a type that is not public.
            throw Problems.Damaged("its compressed data is corrupt", exception);
        }
    }
}
