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
    private readonly List<Result> _results = [];
    private string _backup = earlier?.Backup ?? "", _steps = "";

    /// <summary>Null until there is a result.</summary>
    public string? FirstOutput => _results.FirstOrDefault()?.Path;

    /// <summary>Encodes a result under a temporary name. It fails if that output may not be written.</summary>
    /// <param name="joins">Whether it is one of the numbered images that go back into one file.</param>
    public void Add(Image image, string path, ImageFormat format, bool joins)
    {
        WriteOptions options = settings.Target.OptionsFor(format);
        Result? result = _results.Find(other => Places.NameComparer.Equals(other.Path, path));
        if (result is not null && !(joins && result.Series?.Awaits(image) == true))
        {
            throw Collision(path, "is given by the script block twice. Rename one image with WithName");
        }

        result ??= Open(image, path, joins ? new JoinedFile(path, options, (SourceFile)image.Info.Origin!) : null);
        result.Series?.Add(image, work);
        if (!joins && !(LeavesSource(result) && ImageFiles.CanCopy(image, path, options)))
        {
            result.File = ImageFiles.Prepare(image, path, options, work);
        }
    }

    /// <summary>Gives all results their names, unless one of them is not whole.</summary>
    public void Finish()
    {
        RecordedFile[] outputs = [.. _results.Select(Seal)];
        foreach ((Result result, RecordedFile output) in _results.Zip(outputs))
        {
            if (result.Old is { } old && !old.HasBytesOf(output))
            {
                Keep(old, result.Doubt);
            }
        }

        RecordEntry entry = past.NewEntry(outputs);
        past.Record.Add(entry with { Source = earlier?.Source ?? entry.Source, Steps = _steps, Backup = _backup });

        // Backwards, so that the first output appears only when all the others have.
        foreach (Result result in Enumerable.Reverse(_results))
        {
            Commit(result.File, result.Old, result.Path);
        }
    }

    public void Dispose() => _results.ForEach(result =>
    {
        result.Series?.Dispose();
        result.File?.Dispose();
    });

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
            using var reader = ImageReader.Open(old.Path, new ReadOptions { MaxMegapixels = settings.MaxMegapixels }, quiet);
            return Resemblance.IsSameScene(reader.Next(quiet), image);
        }
        catch (ImageException)
        {
            return false;
        }
    }

    private bool LeavesSource(Result result) => IsSource(result.Old) && earlier is null;

    private Result Open(Image image, string path, JoinedFile? series)
    {
        past.Record.Refresh();
        past.Record.Leftovers.Clear(path);
        (PresentFile? old, string? doubt) = Inspect(path, image);
        if (IsSource(old) && image.Info.Crop is not null)
        {
            throw Problems.CropOverSource();
        }

        Folders.CreateMirror(Path.GetDirectoryName(path) ?? "", Path.GetDirectoryName(item.Source), settings.Destination);
        _steps = _results.Count > 0 ? _steps : string.Join(" | ", image.History.Select(step => step.Name));
        _results.Add(new(path, old, doubt, series));
        return _results[^1];
    }

    private RecordedFile Seal(Result result)
    {
        (string path, PresentFile? old, _, JoinedFile? series) = result;
        if (series is not null && !(series is { IsComplete: true, IsCopy: true } && LeavesSource(result)))
        {
            result.File = series.Finish(work);
        }

        if (result.File is not { } file)
        {
            return new(past.Source.Name, past.Source.State.Length, past.Source.Hash, past.Source.OutputStamp);
        }

        PresentFile written =
            PresentFile.At(file.Temporary) ?? throw new IOException("another run has deleted its temporary file");

        // With -KeepTimestamp, an original that is copied back over the result could have the same stamp.
        bool twins = settings.Target.KeepTimestamp && old?.State.Length == written.State.Length;
        return new(Path.GetFileName(path), written.State.Length, written.Hash, twins ? 0 : written.OutputStamp)
        {
            Replaces = old?.Hash ?? 0,
            Pixels = IsSource(old) ? ReadBack(written) : 0,
        };
    }

    /// <summary>Decoding a result also proves that it opens, before its original is gone.</summary>
    private ulong ReadBack(PresentFile written)
    {
        var quiet = new Work(work.Threads, cancellation: work.Cancellation);
        ulong[] hashes =
            [.. ImageReader.Open(written.Path, new ReadOptions { MaxMegapixels = double.MaxValue }, quiet).Rest(quiet)
            .Select(ContentHash.OfPixels)];
        return hashes[0];
    }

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

    /// <param name="Old">The file that it replaces.</param>
    /// <param name="Doubt">Why that must not simply go, if it must not.</param>
    private sealed record Result(string Path, PresentFile? Old, string? Doubt, JoinedFile? Series)
    {
        /// <summary>Null until it is whole, and if the source stays as it is.</summary>
        public AtomicFile? File { get; set; }
    }
}
