namespace EdgeSmoothing.Codecs;

/// <summary>The codecs' front door: files to images and back.</summary>
internal static class ImageFiles
{
    public static IReadOnlyList<Image> Read(string path, ReadOptions options, Work work) =>
        [.. ImageReader.Open(path, options, work).Rest(work)];

    public static IReadOnlyList<Image> Read(Stream stream, string name, SourceFile? source, ReadOptions options, Work work) =>
        [.. new ImageReader(stream, name, source, options, work).Rest(work)];

    /// <summary>
    /// Whether a file has the signature of a format that we read. TGA and gzip prove too little, and a PDF need hold none.
    /// </summary>
    public static bool HasImageSignature(string path)
    {
        try
        {
            // Looking into a placeholder would download it, and most such files are no images.
            if (FileState.Of(path) is not { Length: > 0 } || (OperatingSystem.IsWindows() && WindowsFiles.IsPlaceholder(path)))
            {
                return false;
            }

            using FileStream stream = File.OpenRead(path);
            byte[] head = ImageReader.ReadHead(stream);
            return Formats.Detect(head).Format is not (ImageFormat.Tga or ImageFormat.Nifti or ImageFormat.Pdf)
                || NiftiHeader.IsHeader(head);
        }
        catch (Exception exception) when (exception is ImageException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Whether the image's source file, byte for byte, is what these options ask for under this name.</summary>
    public static bool CanCopy(Image image, string path, WriteOptions options) =>
        image.Info.Origin is SourceFile { Images: 1 } && IsAsInFile(image, path, options);

    /// <summary>The same, as far as one of the file's images can tell.</summary>
    public static bool IsAsInFile(Image image, string path, WriteOptions options) =>
        options is { BitDepth: null, Quality: null, StripMetadata: false } && options.Format == image.Format
        && image.Info.Origin is SourceFile source && source.Is(image) && source.IsUnchanged
        && Formats.VariantOf(path) == Formats.VariantOf(source.Path)
        && (Path.GetFileName(path) == Path.GetFileName(source.Path)
            || (!FileMetadata.Of(image).NamesItsFile && (!options.For(path).IsNamedOme || options.For(source.Path).IsNamedOme)));

    public static Likeness LikenessOf(Image image, WriteOptions options) => new(image.SourcePath)
    {
        Kinship = options.IsBesideSource ? Kinship.Derived : null,
        Times = options.KeepTimestamp ? (image.Info.Origin as SourceFile)?.Times : null,
    };

    /// <summary>Puts the image into a temporary file, which takes its final name when committed.</summary>
    public static AtomicFile Prepare(Image image, string path, WriteOptions options, Work work)
    {
        Likeness likeness = LikenessOf(image, options);
        if (image.Info.Origin is SourceFile source && CanCopy(image, path, options))
        {
            work.Note($"Nothing has changed the image, so its file is copied.");
            return AtomicFile.Prepare(path, likeness, stream => source.CopyTo(stream, work), work);
        }

        Codec codec = Formats.Of(options.Format);
        var job = new Writing(image, codec, options.For(path), work);
        return AtomicFile.Prepare(path, likeness, stream => codec.Write(job, stream), work);
    }

    public static byte[] Encode(Image image, WriteOptions options, Work work)
    {
        Codec codec = Formats.Of(options.Format);
        using var stream = new MemoryStream();
        codec.Write(new Writing(image, codec, options, work), stream);
        return stream.ToArray();
    }
}
