using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A file that Export-Image is putting together from the numbered images of one source.</summary>
/// <param name="output">Null if it may not be written. Its further images are then passed over, so there is one error.</param>
internal sealed class OpenSeries(string path, Image first, WriteOptions options, Output? output) : IDisposable
{
    private readonly JoinedFile _file = new(path, options, (SourceFile)first.Info.Origin!);

    public Output? Output { get; private set; } = output;

    public WriteOptions Options => options;

    public bool IsComplete => _file.IsComplete;

    public bool IsCopy => _file.IsCopy;

    /// <summary>An image that came alone with nothing amiss, as when a script picks one volume.</summary>
    public Image? Picked => _file.Source.HasFailed.Value || Output is not { IsSource: false } ? null : _file.Lone;

    public static bool IsPart(Image image) => image.Info.Origin is SourceFile { Images: > 1 };

    public bool Awaits(Image image) => _file.Awaits(image);

    /// <summary>Returns the output with its file once that is whole.</summary>
    public Output? Add(Image image, Work work)
    {
        try
        {
            _file.Add(image, work);
            return _file.IsComplete && Output is { } ready ? ready with { File = _file.Finish(work) } : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Exception Incomplete() => _file.Incomplete();

    public void Dispose()
    {
        Output = null;
        _file.Dispose();
    }
}
