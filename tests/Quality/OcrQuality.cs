using System.Diagnostics;
using EdgeSmoothing.Filters.NoiseRemoval;

namespace EdgeSmoothing.Quality;

/// <summary>
/// Tesseract's character error on pages that Ghostscript prints, before and after Remove-ImageNoise and unpaper.
/// </summary>
internal sealed class OcrQuality : IQualitySuite
{
    private static readonly (string Font, int Points, int Dpi)[] Prints =
        [("Times-Roman", 10, 200), ("Helvetica", 9, 200), ("Courier", 10, 300)];

    private static readonly string[] Words =
        ("the invoice, dated 14 March, lists nine items; please sign it. Minutes of our meeting: a majority joined in. "
        + "Quick delivery within 3.5 days is expected, if nothing fails").Split(' ');

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public IEnumerable<Figure> Measure(DataSets data)
    {
        var random = new Random(1);
        string[] lines = [.. Enumerable.Range(0, 24).Select(_ => string.Join(' ', random.GetItems(Words, 8)))];
        (string Name, double Share, Func<Image, Image> Spoil)[] kinds =
        [
            ("noisy pages, ink 70 on paper 190, sigma 35", 0.5, page => page.Map(v => 70 + (v * 120 / 255)).Noisy(35).Rounded()),
            ("specked pages, 2% of the pixels flipped", 0.5, page =>
                page.Map(v => v > 127 ^ random.NextDouble() < 0.02 ? 255 : 0)),
            ("clean bilevel pages", 1, page => page.Map(v => v > 127 ? 255 : 0)),
            ("clean grey pages", 1, page => page),
        ];
        Image[] printed = [.. Prints.Select(print => Print(lines, print))];
        foreach ((string name, double share, Func<Image, Image> spoil) in kinds)
        {
            Image[] pages = [.. printed.Select(spoil)];
            double Error(Func<Image, string> treat) =>
                pages.Average(page => CharacterError(treat(page), string.Join(' ', lines)));
            double before = Error(Save), unpaper = Error(Unpaper), ours =
                Error(page => Save(page.Through(new NoiseRemovalFilter())));
            yield return new(name, Math.Round(ours, 2), "%", Math.Round(share * before, 2),
                Reference: $"before {before:F2}, unpaper {unpaper:F2}")
            {
                LowerIsBetter = true,
            };
        }

        _folder.Delete(recursive: true);
    }

    private Image Print(string[] lines, (string Font, int Points, int Dpi) print)
    {
        string text = string.Concat(lines.Select((line, i) => $"24 {370 - (14 * i)} moveto ({line}) show "));
        Run("gs", "-q", "-sDEVICE=pnggray", $"-r{print.Dpi}", "-dTextAlphaBits=4", "-o", "print.png", "-c",
            $"<</PageSize [440 400]>> setpagedevice /{print.Font} {print.Points} selectfont {text} showpage");
        return Pictures.Decode(File.ReadAllBytes(Path.Join(_folder.FullName, "print.png")));
    }

    private string Save(Image page)
    {
        byte[] header = System.Text.Encoding.ASCII.GetBytes($"P5 {page.Width} {page.Height} 255\n");
        File.WriteAllBytes(
            Path.Join(_folder.FullName, "page.pgm"), [.. header, .. page.Rounded().ToArray().Select(sample => (byte)sample)]);
        return "page.pgm";
    }

    /// <summary>With its filters as they come, and without its moving and cutting of the page.</summary>
    private string Unpaper(Image page)
    {
        Run("unpaper", "--overwrite", "--layout", "none", "--no-deskew", "--no-mask-scan", "--no-border-scan", Save(page),
            "unpaper.pgm");
        return "unpaper.pgm";
    }

    /// <summary>The edit distance, as a percentage of the true text's length and at most 100.</summary>
    private double CharacterError(string file, string truth)
    {
        string read = string.Join(
            ' ', Run("tesseract", file, "-", "--psm", "6").Split((char[])null, StringSplitOptions.RemoveEmptyEntries));
        int[] row = [.. Enumerable.Range(0, truth.Length + 1)];
        foreach (char letter in read)
        {
            for (int i = 1, diagonal = row[0]++; i < row.Length; i++)
            {
                (diagonal, row[i]) =
                    (row[i], Math.Min(diagonal + (letter == truth[i - 1] ? 0 : 1), 1 + Math.Min(row[i], row[i - 1])));
            }
        }

        return Math.Min(100, 100.0 * row[^1] / truth.Length);
    }

    private string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OMP_THREAD_LIMIT"] = "1" },
        });
        Task<string> complaint = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {complaint.Result}");
    }
}
