using EdgeSmoothing.Codecs;
using EdgeSmoothing.Comparison;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Export, "ImageComparison", DefaultParameterSetName = InputObjectSet, SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportImageComparisonCommand : ExportCommand
{
    /// <summary>Up to which image each size of whole picture and of crop applies. They keep a page under about 100 MB.</summary>
    private static readonly (int Images, int Preview, int Crop)[] PageSizes = [(10, 1024, 512), (40, 512, 256), (300, 256, 128)];
    private static readonly (int Images, int Preview, int Crop)[] SheetSizes = [(24, 512, 384)];

    private readonly HtmlReport _page = new();
    private readonly List<ComparisonItem> _sheet = [];
    private string _destination = "";
    private ReferenceImages? _reference;
    private string? _batchSource;
    private bool _isSheet;
    private bool _approved;
    private int _count;

    [Parameter(Mandatory = true, Position = 0, HelpMessage = "Where to write."), PlainText]
    public override string Destination { get; set; } = "";

    [Parameter, ValidateNotNull]
    public object? Reference { get; set; }

    private (int Images, int Preview, int Crop)[] Sizes => _isSheet ? SheetSizes : PageSizes;

    protected override void BeginProcessing()
    {
        _destination = ResolvePath(nameof(Destination), Destination);
        string extension = System.IO.Path.GetExtension(_destination).ToLowerInvariant();
        _isSheet = extension == ".png";
        RejectIf(
            !_isSheet && extension is not (".html" or ".htm"),
            $"-Destination must end in .html or .png, and '{Destination}' does not.");
        if (File.Exists(_destination) && !Force)
        {
            // Said now, and not after the filters upstream have done their work for nothing.
            ThrowTerminatingError(Errors.ForItem("write", _destination, AtomicFile.AlreadyExists(), ImageError.WriteFailed));
        }

        if (Reference is not null)
        {
            _reference = LoadReference(Reference);
        }

        _approved = ShouldProcess(_destination, "Write comparison");
    }

    private protected override void Finish()
    {
        if (!_approved)
        {
            return;
        }

        if (_count == 0 || _count > Sizes[^1].Images)
        {
            WriteWarning(_count == 0
                ? "There was no image to compare, so nothing was written."
                : $"Only the first {Sizes[^1].Images} of {_count} images are pictured. "
                    + "Compare a sample, or write several files.");
        }

        if (_count > 0 && Attempt("write", _destination, ImageError.WriteFailed, Write) is not null)
        {
            PassOn(_destination);
        }
    }

    /// <summary>A batch's result names both files, so its output is compared with its source.</summary>
    private protected override void ProcessInput(object input)
    {
        (string Source, string? Output)? result = BatchResult.PathsIn(PSObject.AsPSObject(input));
        _batchSource = result?.Source;
        if (_approved && result is not { Output: null })
        {
            base.ProcessInput(input);
        }
    }

    private protected override void ProcessImage(Image image)
    {
        (_, int preview, int crop) = Array.Find(Sizes, size => _count < size.Images);
        Image? reference = _reference?.For(image);
        string? sourcePath = _batchSource ?? (image.History.Count > 0 ? image.SourcePath : null);
        Attempt("compare", image.SourcePath ?? image.Name, ImageError.ProcessingFailed, work =>
        {
            var item = ComparisonItem.Create(image, FindSource(sourcePath, image, work), reference, preview, crop, work);
            if (!_isSheet)
            {
                _page.Add(item, work);
            }
            else if (preview > 0)
            {
                _sheet.Add(item);
            }

            _count++;
            return item;
        });
    }

    /// <summary>Null, with a warning, if the file has gone or no longer holds an image of the result's shape.</summary>
    private static Image? FindSource(string? path, Image result, Work work)
    {
        if (path is null)
        {
            return null;
        }

        IReadOnlyList<Image> images =
            File.Exists(path) ? ImageFiles.Read(path, new ReadOptions { MaxMegapixels = double.MaxValue }, work.Part(0)) : [];
        Image? source =
            images.Where(image => image.Pixels.Size == result.Pixels.Size && image.ColorChannels == result.ColorChannels)
            .OrderByDescending(image => image.Name == result.Name).FirstOrDefault();
        if (source is null)
        {
            work.Warn($"The source file is gone or has another shape, so it cannot be shown.");
        }

        return source;
    }

    private string Write(Work work)
    {
        AtomicFile file = _isSheet
            ? ImageFiles.Prepare(ComparisonSheet.Draw(_sheet), _destination, new WriteOptions(ImageFormat.Png), work)
            : AtomicFile.Prepare(_destination, new Likeness(), _page.Write, work);
        file.Commit(Force);
        return _destination;
    }
}
