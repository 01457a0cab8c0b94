using EdgeSmoothing.Codecs;
using EdgeSmoothing.Comparison;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Writes one source's results, in an order that a kill may cut anywhere: the temporary files, then copies of what they will
/// replace, then the record, and last the names.
/// </summary>
/// <param name="earlier">If the source was read from its backup, the entry that names that.</param>
internal sealed class BatchWriter(BatchItem item, Provenance past, BatchSettings settings, RecordEntry? earlier, Work work)
    : IDisposable
{
    private readonly List<AtomicFile> _files = [];
    private string _backup = earlier?.Backup ?? "";

    /// <summary>Fails if any of the outputs may not be written, before any is.</summary>
    public void Write((Image Image, string Path, ImageFormat Format)[] outputs)
    {
        past.Record.Refresh();
        (PresentFile? Old, string? Doubt)[] present = [.. outputs.Select(output => Inspect(output.Path, output.Image))];
        Folders.CreateMirror(
            Path.GetDirectoryName(outputs[0].Path) ?? "", Path.GetDirectoryName(item.Source), settings.Destination);
        (AtomicFile? File, RecordedFile Entry)[] prepared =
            [.. outputs.Select((output, i) => Prepare(output.Image, output.Path, output.Format, present[i].Old))];
        for (int i = 0; i < outputs.Length; i++)
        {
            if (present[i] is ({ } old, var doubt) && !old.HasBytesOf(prepared[i].Entry))
            {
                Keep(old, doubt);
            }
        }

        RecordEntry entry = past.NewEntry([.. prepared.Select(output => output.Entry)]);
        past.Record.Add(entry with
        {
            Source = earlier?.Source ?? entry.Source,
            Steps = string.Join(" | ", outputs[0].Image.History.Select(step => step.Name)),
            Backup = _backup,
        });

        // Backwards, so that the first output appears only when all the others have.
        for (int i = outputs.Length - 1; i >= 0; i--)
        {
            Commit(prepared[i].File, present[i].Old, outputs[i].Path);
        }
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private static ImageException Collision(string path, string cause) =>
        new(ImageError.DestinationCollision, $"its output '{path}' {cause}");

    private static void Commit(AtomicFile? file, PresentFile? old, string path)
    {
        if (file is not null && old?.State.IsSameVersion(FileState.Of(path)) == false)
        {
            throw new ImageException(ImageError.ImageMismatch, $"'{path}' was changed by someone else meanwhile, and is left so");
        }

        try
        {
            file?.Commit(overwrite: old is not null);
        }
        catch (ImageException exception) when (exception.Error == ImageError.DestinationExists)
        {
            throw Collision(path, "was written by another run meanwhile");
        }
    }

    private bool IsSource(PresentFile? file) => settings.InPlace && Places.NameComparer.Equals(file?.Name, past.Source.Name);

    /// <summary>The file that an output would replace, and why it must not simply go, if it must not.</summary>
    private (PresentFile? Old, string? Doubt) Inspect(string path, Image image)
    {
        PresentFile? old = PresentFile.At(path);
        if (Directory.Exists(path) || settings.Backups?.Holds(path) == true)
        {
            throw Collision(path, Directory.Exists(path) ? "is a folder" : "lies among the backups");
        }

        if (old is null || IsSource(old))
        {
            return (old is null ? null : past.Source, null);
        }

        (Claimant claimant, string? source) = past.WhoseIs(old);
        return claimant switch
        {
            Claimant.ThisFile => (old, null),
            Claimant.ThisName when Resembles(old, image) => (old, null),
            Claimant.ThisName => (old, "was made from an earlier picture of this name"),
            Claimant.ThisPath when settings.Force => (old, "was made from an earlier folder at this path"),
            Claimant.ThisPath => throw Collision(
                path, "was made from another folder that had this path, such as another card. Use a destination for each"),
            Claimant.AnotherSource =>
                throw Collision(path, $"was made from '{source}'. Use a destination for each source, or delete it"),
            _ when settings.InPlace && settings.Target.Suffix.Length == 0 =>
                throw Collision(path, "is another picture. Rename one"),
            _ => (old, source is null ? "was not known to be this batch's" : "has been edited since it was made"),
        };
    }

    private bool Resembles(PresentFile old, Image image)
    {
        try
        {
            // The batch has no use for what reading it has to say.
            var quiet = new Work(work.Threads, cancellation: work.Cancellation);
            return ImageFiles.Read(old.Path, new ReadOptions { MaxMegapixels = settings.MaxMegapixels }, quiet) is [var only]
                && Resemblance.IsSameScene(only, image);
        }
        catch (ImageException)
        {
            return false;
        }
    }

    private (AtomicFile?, RecordedFile) Prepare(Image image, string path, ImageFormat format, PresentFile? old)
    {
        WriteOptions options = settings.Target.OptionsFor(format);
        past.Record.Leftovers.Clear(path);
        if (old is not null && IsSource(old) && earlier is null && ImageFiles.CanCopy(image, path, options))
        {
            return (null, new(old.Name, old.State.Length, old.Hash, old.OutputStamp));
        }

        AtomicFile file = ImageFiles.Prepare(image, path, options, work);
        _files.Add(file);
        PresentFile written =
            PresentFile.At(file.Temporary) ?? throw new IOException("another run has deleted its temporary file");

        // With -KeepTimestamp, an original that is copied back over the result could have the same stamp.
        bool twins = settings.Target.KeepTimestamp && old?.State.Length == written.State.Length;
        return (file, new(Path.GetFileName(path), written.State.Length, written.Hash, twins ? 0 : written.OutputStamp)
        {
            Replaces = old?.Hash ?? 0,
            Pixels = IsSource(old) ? ReadBack(written) : 0,
        });
    }

    /// <summary>Decoding a result also proves that it opens, before its original is gone.</summary>
    private ulong ReadBack(PresentFile written) => ContentHash.OfPixels(ImageFiles.Read(
        written.Path, new ReadOptions { MaxMegapixels = double.MaxValue },
            new Work(work.Threads, cancellation: work.Cancellation)));

    private void Keep(PresentFile old, string? doubt)
    {
        string? copy =
            settings.Backups?.Keep(old.Path, item.Relative + (IsSource(old) ? Path.GetFileName(item.Source) : old.Name), work);
        if (copy is not null && IsSource(old) && earlier is null)
        {
            _backup = past.Relative(RealPath.Of(copy));
        }

        if (doubt is not null)
        {
            work.Warn($"'{old.Path}' {doubt}, so it was moved aside to '{copy ?? Backups.SetAside(old.Path, work)}'.");
        }
    }
}
