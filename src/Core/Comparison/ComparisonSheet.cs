namespace EdgeSmoothing.Comparison;

/// <summary>
/// Lays comparisons out as one picture: a captioned row for each view, with before, after and the other layers across.
/// </summary>
internal static class ComparisonSheet
{
    private const int Gap = 8, Dot = 2, LineHeight = 8 * Dot, LetterWidth = 4 * Dot, LongestLine = 160;
    private const float Paper = 32, Ink = 235;

    /// <summary>
    /// Capitals and figures of 3×5 dots; each digit is one row, top first. Any other character shows as the last.
    /// </summary>
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,-_:()/\\+' ?";
    private static readonly string[] Shapes =
    (
        "25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 65644 25573 65655 34216 72222 "
        + "55557 55552 55775 55255 55222 71247 75557 26227 61247 61216 55711 74616 34757 71222 75757 75716 00002 00024 00700 "
        + "00007 02020 12221 42224 11244 44211 02720 22000 00000 61202").Split(' ');

    public static Image Draw(IReadOnlyList<ComparisonItem> items)
    {
        var pictures = new List<(int X, int Y, Raster Picture)>();
        var captions = new List<(int X, int Y, string Text)>();
        int top = Gap;
        var words = new Captions([.. items.Select(item => item.Label)]);
        foreach (ComparisonItem item in items)
        {
            string quality = item.Quality is { } q ? FormattableString.Invariant($"  PSNR {q.Psnr:F2}  SSIM {q.Ssim:F4}") : "";
            string? remark = item.Label.Failure is { } cause ? $"Failed: {cause}" : item.Label.Warnings;
            string[] lines = [$"{words.Title(item.Label)}  {words.Steps(item.Label)}{quality}", remark ?? ""];
            foreach (char[] line in lines.SelectMany(text => text.Chunk(LongestLine)))
            {
                captions.Add((Gap, top, new string(line)));
                top += LineHeight;
            }

            foreach (ComparisonView view in item.Views)
            {
                int left = Gap;
                (string Name, Raster? Picture)[] panels =
                [
                    (item.BeforeName, view.Before),
                    ("Result", view.After),
                    .. view.Layers.Select(layer => (layer.Name, (Raster?)layer.Picture)),
                ];
                foreach ((string name, Raster? picture) in panels)
                {
                    if (picture is not null)
                    {
                        string caption = $"{name} (1:{view.Reduction})";
                        captions.Add((left, top, caption));
                        pictures.Add((left, top + LineHeight, picture));
                        left += Math.Max(picture.Width, caption.Length * LetterWidth) + Gap;
                    }
                }

                top += LineHeight + view.After.Height + Gap;
            }

            top += Gap;
        }

        int width = Gap + captions.Select(caption => caption.X + (caption.Text.Length * LetterWidth))
            .Concat(pictures.Select(placed => placed.X + placed.Picture.Width)).Max();
        var sheet = Raster.Allocate(new(width, top, 1), 3, IntensityRange.Byte);
        for (int channel = 0; channel < 3; channel++)
        {
            sheet.Plane(channel, 0).Span.Fill(Paper);
            pictures.ForEach(placed => Paste(sheet, channel, placed.X, placed.Y, placed.Picture));
            captions.ForEach(caption => Write(sheet, channel, caption.X, caption.Y, caption.Text));
        }

        return new Image(sheet, new ImageInfo("comparison", SampleType.UInt8));
    }

    private static void Paste(Raster sheet, int channel, int left, int top, Raster picture)
    {
        for (int y = 0; y < picture.Height; y++)
        {
            picture.Row(Math.Min(channel, picture.Channels - 1), y, 0).CopyTo(sheet.Row(channel, top + y, 0)[left..]);
        }
    }

    private static void Write(Raster sheet, int channel, int left, int top, string text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            int index = Letters.IndexOf(char.ToUpperInvariant(text[i]), StringComparison.Ordinal);
            string shape = index < 0 ? Shapes[^1] : Shapes[index];
            for (int y = 0; y < 5 * Dot; y++)
            {
                for (int x = 0; x < 3 * Dot; x++)
                {
                    bool inked = ((shape[y / Dot] - '0') & (4 >> (x / Dot))) != 0;
                    sheet.Row(channel, top + y, 0)[left + (i * LetterWidth) + x] = inked ? Ink : Paper;
                }
            }
        }
    }
}
