using EdgeSmoothing.Codecs;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of cmdlets that take images: as objects, files or paths, mixed freely in one pipeline.</summary>
public abstract class ImageCommand : EdgeSmoothingCommand
{
    private protected const string PathSet = "Path";
    private protected const string LiteralPathSet = "LiteralPath";
    private protected const string InputObjectSet = "InputObject";
    private protected const string InputPrompt = "The path of an image file.";

    private FileProgress? _progress;

    private protected ImageCommand()
    {
    }

    /// <summary>
    /// Everything piped binds here and is told apart by <see cref="ImageSources"/>. PowerShell's own binding would turn
    /// whatever it does not know into a string, and that string into a wildcard pattern.
    /// </summary>
    [Parameter(
        Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = InputObjectSet, HelpMessage = InputPrompt)]
    public virtual object[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = PathSet, HelpMessage = InputPrompt)]
    [SupportsWildcards]
    public virtual string[] Path { get; set; } = [];

    [Parameter(
        Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = LiteralPathSet, HelpMessage = InputPrompt)]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>The most megapixels that a file may have; null for the usual limit.</summary>
    private protected virtual double? Limit => null;

    /// <summary>Whether a folder that is given by name stands for the images in it.</summary>
    private protected virtual bool OpensFolders => false;

    /// <summary>Whether any input so far could not be found or read.</summary>
    private protected bool HasMissedInput { get; set; }

    protected sealed override void ProcessRecord()
    {
        object[] inputs = ParameterSetName switch
        {
            PathSet => Path,
            LiteralPathSet => [.. LiteralPath.Select(path => new ImageSources.Literal(path))],
            _ => InputObject,
        };
        foreach (object input in inputs)
        {
            ProcessInput(input);
        }

        // Otherwise this image would stay in memory while the next one is read and filtered upstream.
        InputObject = [];
        MyInvocation.BoundParameters.Remove(nameof(InputObject));
    }

    protected sealed override void EndProcessing()
    {
        Finish();
        Show(_progress?.Finish());
    }

    /// <summary>Runs after the last input.</summary>
    private protected virtual void Finish()
    {
    }

    private protected override void CleanUp() => _progress?.Dispose();

    private protected virtual void ProcessInput(object input)
    {
        _progress ??= new FileProgress(NewActivityId(), CommandName, ProgressDelay);
        foreach (Image image in Resolve(input))
        {
            Show(_progress.Count(image.Name));
            ProcessImage(image);
        }
    }

    private protected abstract void ProcessImage(Image image);

    private protected ReferenceImages LoadReference(string parameter, object reference)
    {
        var images = new ReferenceImages(reference, this, Resolve);
        RejectIf(!images.IsUsable, $"-{parameter} must be one readable image or a folder, and '{reference}' is not.");
        return images;
    }

    /// <summary>A file that was let in once is let in again, however large.</summary>
    private static Image Recover(MeasuredImage subject, Work work) => subject.Recover(path =>
        ImageReader.Open(path, new ReadOptions { MaxMegapixels = double.MaxValue }, work).Rest(work));

    private void Show(ProgressRecord? progress)
    {
        if (progress is not null)
        {
            WriteProgress(progress);
        }
    }

    /// <summary>Yields the images one at a time, reading each file only when its turn comes.</summary>
    private IEnumerable<Image> Resolve(object input)
    {
        var sources = new ImageSources(this) { OpensFolders = OpensFolders };
        foreach (object source in sources.Expand(input))
        {
            IEnumerable<Image?> images = source switch
            {
                string path => Read(path),
                NoiseMeasurement { Subject: var subject } =>
                    [Attempt("read", subject.SourcePath ?? subject.Name, ImageError.ReadFailed, work => Recover(subject, work))],
                _ => [(Image)source],
            };
            foreach (Image? image in images)
            {
                HasMissedInput |= image is null;
                if (image is not null)
                {
                    yield return image;
                }
            }
        }

        HasMissedInput |= sources.HasFailed;
    }

    /// <summary>Ends with null after an error.</summary>
    private IEnumerable<Image?> Read(string path)
    {
        var file = new OpenFile(path, Limit);
        try
        {
            bool sound = TryNow("read", path, ImageError.ReadFailed, () => InputWatch.Announce(path));
            do
            {
                Image? image = sound ? Attempt("read", path, ImageError.ReadFailed, file.Next) : null;
                sound = image is not null;
                yield return image;
            }
            while (sound && file.HasMore);
        }
        finally
        {
            file.Dispose();
        }
    }

    /// <summary>Opens its file with the first image, which spares a small one a second trip to a worker.</summary>
    private sealed class OpenFile(string path, double? limit) : IDisposable
    {
        private ImageReader? _reader;

        public bool HasMore => _reader?.HasMore == true;

        public Image Next(Work work) =>
            (_reader ??= ImageReader.Open(path, new ReadOptions { MaxMegapixels = limit }, work)).Next(work);

        public void Dispose() => _reader?.Dispose();
    }
}
