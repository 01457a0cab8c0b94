using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Export, "Image", DefaultParameterSetName = InputObjectSet, SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportImageCommand : ExportCommand
{
    private readonly ExportRun _run = new();
    private ExportPaths _paths = new(new ExportTarget());
    private InputWatch? _watch;

    [Parameter(Position = 0), PlainText, ValidateNotNullOrEmpty]
    public override string Destination { get; set; } = "";

    [Parameter, OneValue, FormatName]
    public ImageFormat? Format { get; set; }

    [Parameter, PlainText]
    public string Suffix { get; set; } = "";

    /// <summary>The alias is an abbreviation that scripts for version 1.0 may use.</summary>
    [Parameter, ValidateSet("8", "16", "32"), Alias("B")]
    public int? BitDepth { get; set; }

    [Parameter, ValidateRange(1, 100)]
    public int? Quality { get; set; }

    [Parameter]
    public SwitchParameter StripMetadata { get; set; }

    [Parameter]
    public SwitchParameter InPlace { get; set; }

    [Parameter, PlainText, ValidateNotNullOrEmpty]
    public string? Backup { get; set; }

    [Parameter, PlainText, ValidateNotNullOrEmpty]
    public string? RelativeTo { get; set; }

    [Parameter]
    public SwitchParameter KeepTimestamp { get; set; }

    protected override void BeginProcessing()
    {
        RejectIf(InPlace == WasGiven(nameof(Destination)), "Give either -Destination or -InPlace.");
        var target = new ExportTarget
        {
            Format = Format,
            Suffix = Suffix,
            BitDepth = BitDepth,
            Quality = Quality,
            StripMetadata = StripMetadata,
            KeepTimestamp = KeepTimestamp,
            InPlace = InPlace,
        };
        _paths = new(target)
        {
            Destination = InPlace ? null : ResolvePath(nameof(Destination), Destination),
            EndsInSlash = System.IO.Path.EndsInDirectorySeparator(Destination),
            RelativeTo = RelativeTo is null ? null : ResolvePath(nameof(RelativeTo), RelativeTo),
            Backups = Backup is null ? null : new(ResolvePath(nameof(Backup), Backup)),
            Location = SessionState.Path.CurrentFileSystemLocation.ProviderPath,
        };
        Reject(_paths.Settle());

        // A file that is named as the destination is meant to be replaced, even if the script looks at it first.
        _watch = _paths.IsFile ? null : new InputWatch(_run.NoteInput);
    }

    private protected override void ProcessImage(Image image)
    {
        (string path, ImageFormat format, Output? output) = ("", default, null);
        if (!TryNow("write", image.SourcePath ?? image.Name, ImageError.WriteFailed, () => (path, format) = Locate(image))
            || !TryNow("write", path, ImageError.WriteFailed, () => output = Reserve(path, image))
            || output is null || !ShouldProcess(path, $"Write {format} image"))
        {
            return;
        }

        bool written = false;
        if (Attempt("write", path, ImageError.WriteFailed, work =>
        {
            written = Write(image, output, format, work);
            return path;
        }) is not null && written)
        {
            Emit(path);
        }
    }

    private protected override void Finish()
    {
        _watch?.Dispose();
        foreach (Output output in _run.Waiting)
        {
            if (Attempt("write", output.Path, ImageError.WriteFailed, work =>
            {
                _run.Commit(output, undoable: false, work);
                return output;
            }) is not null)
            {
                PassOn(output.Path);
            }
        }

        foreach ((Output output, Exception cause) in _run.Withdrawn)
        {
            WriteError(Errors.ForItem("write", output.Path, cause, ImageError.WriteFailed));
        }

        _run.Dispose();
    }

    private protected override void CleanUp()
    {
        base.CleanUp();
        _watch?.Dispose();
        _run.Dispose();
    }

    private (string Path, ImageFormat Format) Locate(Image image)
    {
        if (image.SourcePath is { } source)
        {
            _run.NoteInput(source);
        }

        return _paths.For(image);
    }

    private Output Reserve(string path, Image image) =>
        _run.Reserve(path, image, Force, InPlace) with { BackUp = _paths.BackUpOf(path) };

    /// <summary>Returns whether the file is in its place now.</summary>
    private bool Write(Image image, Output output, ImageFormat format, Work work)
    {
        WriteOptions options = _paths.Target.OptionsFor(format);
        if (output.IsSource && ImageFiles.CanCopy(image, output.Path, options))
        {
            work.Note($"Nothing has changed the image, so its file is left as it is.");
            return true;
        }

        output.Original?.RequireUnchanged();
        _paths.CreateFolder(output.Path, image);
        return _run.Deliver(output with { File = ImageFiles.Prepare(image, output.Path, options, work) }, work);
    }

    private void Emit(string path)
    {
        _watch?.IsPaused = true;
        try
        {
            PassOn(path);
        }
        finally
        {
            _watch?.IsPaused = false;
        }
    }
}
