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
    private readonly BatchRows _rows = new();
    private string _destination = "";
    private ReferenceImages? _reference;
    private BatchRow? _row;
    private bool _isSheet;
    private bool _approved;
    private int _count, _failures;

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
            _reference = LoadReference(nameof(Reference), Reference);
        }

        _approved = ShouldProcess(_destination, "Write comparison");
    }

    private protected override void Finish()
    {
        if (!_approved)
        {
            return;
        }

        bool isEmpty = _count + _failures == 0;
        if (isEmpty || _count > Sizes[^1].Images)
        {
            WriteWarning(isEmpty
                ? "There was no image to compare, so nothing was written."
                : $"Only the first {Sizes[^1].Images} of {_count} images are pictured. "
                    + "Compare a sample, or write several files.");
        }

        if (!isEmpty && Attempt("write", _destination, ImageError.WriteFailed, Write) is not null)
        {
            PassOn(_destination);
        }
    }

    /// <summary>A batch's result names both files, so its output is compared with its source.</summary>
    private protected override void ProcessInput(object input)
    {
        _row = _approved ? _rows.Of(PSObject.AsPSObject(input)) : null;
        if (_row?.Label is { Failure: not null } failed)
        {
            Add(new(failed, ""), isPictured: _failures++ < Sizes[^1].Images, new Work());
        }
        else if (_approved)
        {
            base.ProcessInput(input);
        }
    }

    private protected override void ProcessImage(Image image)
    {
        (_, int preview, int crop) = Array.Find(Sizes, size => _count < size.Images);
        Image? reference = _reference?.For(image);
        string? sourcePath = _row is not null ? _row.Original : image.History.Count > 0 ? image.SourcePath : null;
        ComparisonLabel label = (_row?.Label ?? new("", image.SourcePath, image.History)) with
        {
            Name = image.Name,
            Index = (image.Info.Origin as SourceFile)?.Index ?? 0,
        };
        Attempt("compare", image.SourcePath ?? image.Name, ImageError.ProcessingFailed, work =>
        {
            Image? source = preview > 0 || reference is not null ? FindSource(sourcePath, image, work) : null;
            var item = ComparisonItem.Create(label, image, source, CutLike(image, reference), preview, crop, work);
            Add(item, isPictured: preview > 0, work);
            _count++;
            return item;
        });
    }

    /// <summary>If the result is a crop, the same crop of a whole picture.</summary>
    private static Image? CutLike(Image result, Image? whole) =>
        result.Info.Crop is { } crop && whole is { Info.Crop: null } && whole.Pixels.Size != result.Pixels.Size
        && crop.X + crop.Width <= whole.Width && crop.Y + crop.Height <= whole.Height
            ? ImageCrop.Of(whole, crop, "")
            : whole;

    /// <summary>Null, with a warning, if the file has gone or no longer holds an image of the result's shape.</summary>
    private static Image? FindSource(string? path, Image result, Work work)
    {
        if (path is null)
        {
            return null;
        }

        IReadOnlyList<Image> images =
            File.Exists(path) ? ImageFiles.Read(path, new ReadOptions { MaxMegapixels = double.MaxValue }, work.Part(0)) : [];
        int index = (result.Info.Origin as SourceFile)?.Index ?? 0;
        Image? source = images.Skip(index).Concat(images.Take(index)).Select(image => CutLike(result, image))
            .FirstOrDefault(image => image?.Pixels.Size == result.Pixels.Size && image.ColorChannels == result.ColorChannels);
        if (source is null)
        {
            work.Warn($"The source file is gone or has another shape, so it cannot be shown.");
        }

        return source;
    }

    private void Add(ComparisonItem item, bool isPictured, Work work)
    {
        if (!_isSheet)
        {
            _page.Add(item, work);
        }
        else if (isPictured)
        {
            _sheet.Add(item);
        }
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
