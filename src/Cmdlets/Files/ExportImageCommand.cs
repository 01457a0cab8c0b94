using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Export, "Image", DefaultParameterSetName = InputObjectSet, SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportImageCommand : ExportCommand
{
    private readonly ExportRun _run = new();
    private readonly Dictionary<string, OpenSeries> _series = [];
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

    [Parameter]
    public SwitchParameter KeepTogether { get; set; }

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
            KeepTogether = KeepTogether,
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
        (Image? part, string path, ImageFormat format) = (_paths.Target.AsPartOfSeries(image, _paths.IsFile), "", default);
        if (!TryNow(
            "write", image.SourcePath ?? image.Name, ImageError.WriteFailed, () => (path, format) = Locate(part ?? image)))
        {
            return;
        }

        WriteOptions options = _paths.Target.OptionsFor(format);
        if (part is null)
        {
            Output? output = Approve(path, image, format);
            Deliver(output, work => Write(image, output!, options, work));
            return;
        }

        if (!_series.TryGetValue(path, out OpenSeries? series) || !series.Awaits(part))
        {
            Output? output = Approve(path, image, format);
            if (!_series.TryAdd(path, series = new(path, part, options, output)))
            {
                return;
            }
        }

        Deliver(series.Output, work => AddTo(series, part, work));
    }

    private protected override void Finish()
    {
        _watch?.Dispose();
        foreach (OpenSeries series in _series.Values.Where(series => !series.IsComplete))
        {
            Deliver(series.Output, work =>
                series.Picked is { } image && _paths.IsFile && !KeepTogether && !series.Output!.IsSource
                ? Write(image, series.Output, series.Options, work)
                : throw series.Incomplete());
            series.Dispose();
        }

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
        _series.Values.ToList().ForEach(series => series.Dispose());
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

    /// <summary>Null if the file may not be written, or under -WhatIf.</summary>
    private Output? Approve(string path, Image image, ImageFormat format)
    {
        Output? output = null;
        return TryNow("write", path, ImageError.WriteFailed, () => output = _run.Reserve(path, image, Force, InPlace))
            && ShouldProcess(path, $"Write {format} image")
                ? output! with { BackUp = _paths.BackUpOf(path) }
                : null;
    }

    /// <param name="write">Returns whether the file is in its place now.</param>
    private void Deliver(Output? output, Func<Work, bool> write)
    {
        if (output is not null && Attempt<object>("write", output.Path, ImageError.WriteFailed, work => write(work)) is true)
        {
            Emit(output.Path);
        }
    }

    private bool AddTo(OpenSeries series, Image image, Work work)
    {
        _paths.CreateFolder(series.Output!.Path, image);
        Output? whole = series.Add(image, work);
        if (whole is { IsSource: true } && series.IsCopy)
        {
            whole.File?.Dispose();
            return true;
        }

        return whole is not null && _run.Deliver(whole, work);
    }

    private bool Write(Image image, Output output, WriteOptions options, Work work)
    {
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
