using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Export, "Image", DefaultParameterSetName = InputObjectSet, SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportImageCommand : ExportCommand
{
    /// <summary>
    /// Finished files by final path, which wait for the end of the run; see <see cref="ExportTarget.MayBeLaterInput"/>.
    /// </summary>
    private readonly Dictionary<string, IDisposable> _waiting = new(ExportTarget.PathComparer);
    private ExportTarget _target = new();
    private string _destination = "";
    private ImageFormat? _fileFormat;

    [Parameter, OneValue]
    public ImageFormat? Format { get; set; }

    [Parameter]
    public string Suffix { get; set; } = "";

    [Parameter, ValidateSet("8", "16", "32")]
    public int? BitDepth { get; set; }

    [Parameter, ValidateRange(1, 100)]
    public int? Quality { get; set; }

    [Parameter]
    public SwitchParameter StripMetadata { get; set; }

    protected override void BeginProcessing()
    {
        _destination = ResolveDestination(Destination);
        _fileFormat = System.IO.Path.EndsInDirectorySeparator(Destination) ? null : ExportTarget.FormatOfFile(_destination);
        _target = new ExportTarget
        {
            Format = Format,
            Suffix = Suffix,
            BitDepth = BitDepth,
            Quality = Quality,
            StripMetadata = StripMetadata,
        };
        RejectIf(
            _fileFormat is null && File.Exists(_destination),
            $"-Destination '{Destination}' is a file, but has no image extension.");
        RejectIf(
            _fileFormat is null && !Directory.Exists(_destination)
                && Formats.IsForeignExtension(System.IO.Path.GetExtension(Destination)),
            $"-Destination '{Destination}' names a format that cannot be written. "
                + "For a folder of that name, end it with a slash.");
        RejectIf(
            Format is not null && _fileFormat is not null && Format != _fileFormat,
            $"-Format {Format} contradicts the extension of '{Destination}'.");
        Reject(_target.FindConflict(Format ?? _fileFormat));
    }

    private protected override void ProcessImage(Image image)
    {
        (string path, ImageFormat format) = _fileFormat is { } fixedFormat
            ? (_target.AsFile(_destination, image), fixedFormat)
            : _target.InFolder(_destination, image);
        if (ExportTarget.PathComparer.Equals(path, image.SourcePath) && _waiting.Remove(path, out IDisposable? rival))
        {
            // This original was about to be replaced by its namesake. Reserving now reports the collision.
            rival.Dispose();
        }

        if (!TryNow("write", path, ImageError.WriteFailed, () => Reserve(path, image))
            || !ShouldProcess(path, $"Write {format} image"))
        {
            return;
        }

        WriteOptions options = _target.OptionsFor(format);
        if (Attempt<IDisposable>(
            "write", path, ImageError.WriteFailed, work => ImageFiles.Prepare(image, path, options, Force, work)) is not { } file)
        {
            return;
        }

        if (_fileFormat is null && ExportTarget.MayBeLaterInput(path, image))
        {
            _waiting.Add(path, file);
        }
        else
        {
            Commit(path, file);
        }
    }

    protected override void EndProcessing()
    {
        foreach ((string path, IDisposable file) in _waiting)
        {
            Commit(path, file);
        }
    }

    private protected override void CleanUp() => _waiting.Values.ToList().ForEach(file => file.Dispose());

    /// <summary>Fails before any encoding, and under -WhatIf too, if the path may not be written.</summary>
    private void Reserve(string path, Image image)
    {
        _target.Claim(path, image.SourcePath ?? image.Name);
        if (Directory.Exists(path))
        {
            throw new ImageException(ImageError.WriteFailed, "a folder has that name");
        }

        if (File.Exists(path) && !Force)
        {
            throw AtomicFile.AlreadyExists();
        }
    }

    private void Commit(string path, IDisposable file)
    {
        if (TryNow("write", path, ImageError.WriteFailed, ((AtomicFile)file).Commit))
        {
            PassOn(path);
        }
    }
}
