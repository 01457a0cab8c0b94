using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>One image on its way to a file.</summary>
/// <param name="Input">Its source, or its name if it has none.</param>
internal sealed record Output(string Path, string Input, UInt128 Place)
{
    /// <summary>Whether the file is the image's own source.</summary>
    public bool IsSource { get; init; }

    public bool Overwrite { get; init; }

    /// <summary>Whether it keeps its temporary name until the run is over.</summary>
    public bool Waits { get; init; }

    /// <summary>The file as the image found it, if it must still be so when it is replaced.</summary>
    public SourceFile? Original { get; init; }

    /// <summary>Keeps the file that is about to be replaced.</summary>
    public Action<Work>? BackUp { get; init; }

    /// <summary>Null until it is encoded.</summary>
    public AtomicFile? File { get; init; }
}

/// <summary>
/// The files of one Export-Image. Its inputs arrive one by one, so any file that -Force replaces may be an original that the
/// pipeline has yet to reach. Where that is likely, the replacement waits for the end of the run. Elsewhere it happens at
/// once, and is undone if the file turns out to be an input.
/// </summary>
internal sealed class ExportRun : IDisposable
{
    private const string Remedy = "Use -RelativeTo to mirror their folders, or rename one";

    private readonly OutputClaims _claims = new();
    private readonly HashSet<UInt128> _inputs = [];
    private readonly Dictionary<UInt128, Output> _waiting = [];
    private readonly Dictionary<UInt128, (Output Output, DisplacedFile Old)> _displaced = [];
    private readonly Dictionary<UInt128, (Output Output, Exception Cause)> _withdrawn = [];

    /// <summary>Where files were met. It tells when two names that differ only in case are one, as on a memory card.</summary>
    private readonly Dictionary<FileId, (UInt128 Place, string Path)> _met = [];

    /// <summary>Writes that were given up because their file became an input, and of which the user has not been told.</summary>
    public IEnumerable<(Output Output, Exception Cause)> Withdrawn => _withdrawn.Values;

    public IReadOnlyCollection<Output> Waiting => _waiting.Values;

    /// <summary>To be called before a file is read, so that the reader finds the original.</summary>
    public void NoteInput(string path)
    {
        try
        {
            UInt128 place = PlaceOf(path);
            if (_inputs.Add(place))
            {
                Withdraw(place, path);
            }
        }
        catch (IOException)
        {
            // A path that cannot be followed leads to no file, and its reader says so.
        }
    }

    /// <summary>Fails before any encoding, and under -WhatIf too, if the path may not be written.</summary>
    /// <param name="inPlace">Whether the image may replace its own source without <paramref name="force"/>.</param>
    public Output Reserve(string path, Image image, bool force, bool inPlace)
    {
        (string input, UInt128 place) = (image.SourcePath ?? image.Name, PlaceOf(path));
        bool isSource = image.SourcePath is { } own && PlaceOf(own) == place;
        if (isSource && image.Info.Crop is not null)
        {
            throw Problems.CropOverSource();
        }

        if (_claims.TryClaim(place, input) is { } rival)
        {
            // If the rival's write was given up for this input, this error speaks for both.
            _withdrawn.Remove(place);
            throw new ImageException(ImageError.DestinationCollision, $"both '{rival}' and '{input}' map to this file. {Remedy}");
        }

        FileState? present = FileState.Of(path);
        if (present is { IsFolder: true })
        {
            throw new ImageException(ImageError.WriteFailed, "a folder has that name");
        }

        if (present is not null && !force && !(inPlace && isSource))
        {
            throw AtomicFile.AlreadyExists();
        }

        if (present is not null && !isSource && _inputs.Contains(place))
        {
            throw AmongInputs(input);
        }

        return new(path, input, place)
        {
            IsSource = isSource,
            Overwrite = present is not null,
            Waits = present is not null && !isSource && IsAmongSources(path, image),
            Original = isSource && inPlace ? image.Info.Origin as SourceFile : null,
        };
    }

    /// <summary>Takes over an encoded file, and returns whether it has its final name now.</summary>
    public bool Deliver(Output output, Work work)
    {
        // A series takes a while, and its file may have been read since it was reserved.
        if (output is { Overwrite: true, IsSource: false } && _inputs.Contains(output.Place))
        {
            output.File?.Dispose();
            throw AmongInputs(output.Input);
        }

        if (output.Waits)
        {
            _waiting.Add(output.Place, output);
            return false;
        }

        Commit(output, undoable: output is { Overwrite: true, IsSource: false }, work);
        return true;
    }

    public void Commit(Output output, bool undoable, Work work)
    {
        using AtomicFile file = output.File ?? throw new InvalidOperationException();
        if (output.Overwrite && File.Exists(file.Target))
        {
            output.BackUp?.Invoke(work);
            if (undoable)
            {
                _displaced.Add(output.Place, (output, new DisplacedFile(file.Target)));
            }
        }

        output.Original?.RequireUnchanged();
        work.Cancellation.ThrowIfCancellationRequested();
        file.Commit(output.Overwrite);
        if (FileState.Of(file.Target) is { } written)
        {
            _met[written.Id] = (output.Place, output.Path);
        }
    }

    public void Dispose()
    {
        _waiting.Values.ToList().ForEach(output => output.File?.Dispose());
        _displaced.Values.ToList().ForEach(file => file.Old.Dispose());
    }

    private static ImageException AmongInputs(string input) => new(
        ImageError.DestinationCollision, $"it is an input of this run too, and '{input}' would take its place. {Remedy}");

    /// <summary>Whether the file lies in the folder of the image's source, or in one above it.</summary>
    private static bool IsAmongSources(string path, Image image) =>
        Path.GetDirectoryName(path) is { } folder && image.SourcePath is { } source
        && RealPath.ReallyBelow(folder, source) is not null;

    private UInt128 PlaceOf(string path)
    {
        UInt128 place = _claims.PlaceOf(path);
        if (FileState.Of(path) is not { IsFolder: false, Names: 1 } file)
        {
            return place;
        }

        if (_met.TryGetValue(file.Id, out var earlier) && (earlier.Place == place || FileState.Of(earlier.Path)?.Id == file.Id))
        {
            return earlier.Place;
        }

        _met[file.Id] = (place, path);
        return place;
    }

    private void Withdraw(UInt128 place, string path)
    {
        if (_waiting.Remove(place, out Output? waiting))
        {
            waiting.File?.Dispose();
            _withdrawn[place] = (waiting, AmongInputs(waiting.Input));
        }
        else if (_displaced.Remove(place, out var displaced))
        {
            _withdrawn[place] = (displaced.Output, AmongInputs(displaced.Output.Input));
            try
            {
                displaced.Old.Restore();
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                throw new ImageException(
                    ImageError.WriteFailed,
                        $"this run has replaced '{path}' and cannot undo that. The original is '{displaced.Old.Kept}'");
            }
        }
    }
}
