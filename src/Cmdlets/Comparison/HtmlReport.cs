using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using EdgeSmoothing.Codecs;
using EdgeSmoothing.Comparison;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Builds the comparison page. Text enters it only through <see cref="Html"/>, which escapes it. As a second line of
/// defence, the page's policy allows no request at all, and no script or style but the two written here.
/// </summary>
internal sealed class HtmlReport
{
    /// <summary>A title depends on the other results, so each section's heading is written last.</summary>
    private readonly List<(ComparisonLabel Label, QualityMeasurement? Quality, string Body)> _sections = [];
    private readonly List<ComparisonLabel> _failures = [];

    public void Add(ComparisonItem item, Work work)
    {
        ComparisonLabel label = item.Label;
        if (label.Failure is not null)
        {
            _failures.Add(label);
            return;
        }

        var html = new StringBuilder(Html($"<p>{item.Facts}</p>\n"));
        html.Append(label.Warnings is null ? "" : Html($"<p class=\"warning\">{label.Warnings}</p>\n"));
        if (item.Views.Count > 0)
        {
            AppendControls(html, item);
            html.Append(Html($"<div class=\"viewport\" tabindex=\"0\" role=\"group\" aria-label=\"Picture of {label.Name}\">\n"));
            for (int i = 0; i < item.Views.Count; i++)
            {
                AppendStage(html, item, item.Views[i], hidden: i > 0, work);
            }

            html.Append("</div>\n");
        }

        html.Append("<table>\n");
        html.Append(QualityRow("Source", item.BeforeQuality)).Append(QualityRow("Result", item.Quality));

        html.AppendJoin(
            "", label.History.Select(step => Html($"<tr><th>{step.Name}</th><td>{step.DescribeParameters()}</td></tr>\n")));
        _sections.Add((label, item.Quality, html.Append("</table>\n").ToString()));
    }

    public void Write(Stream output)
    {
        (string style, string script) = (Resource("report.css"), Resource("report.js"));
        using var writer = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true);
        writer.Write($"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src '{Hash(style)}'; script-src '{Hash(script)}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>Image comparison</title>
            <style>{style}</style>
            <h1>Image comparison</h1>
            <p>Drag across a picture to move the divider.
            Tab reaches every control, and the arrow keys change it or pan the picture.</p>

            """);
        var captions = new Captions([.. _sections.Select(section => section.Label), .. _failures]);
        WriteFailures(writer, captions);
        WriteIndex(writer, captions);
        for (int i = 0; i < _sections.Count; i++)
        {
            (ComparisonLabel label, _, string body) = _sections[i];
            writer.Write(Html($"<section id=\"image{i}\">\n<h2>{captions.Title(label)}</h2>\n"));
            writer.Write(Html($"<p class=\"steps\">{captions.Steps(label)}</p>\n") + body + "</section>\n");
        }

        writer.Write($"<script>{script}</script>\n</html>\n");
    }

    private void WriteFailures(StreamWriter writer, Captions captions)
    {
        if (_failures.Count > 0)
        {
            writer.Write("<aside aria-label=\"Failures\"><table>\n<tr><th>Failed</th><th>Cause</th></tr>\n");
            _failures.ForEach(label =>
                writer.Write(Html($"<tr><td>{captions.Title(label)}</td><td>{label.Failure}</td></tr>\n")));
            writer.Write("</table></aside>\n");
        }
    }

    private void WriteIndex(StreamWriter writer, Captions captions)
    {
        if (_sections.Count < 2)
        {
            return;
        }

        string figures =
            _sections.Any(section => section.Quality is not null) ? "<th>PSNR</th><th>SSIM</th>" : "<td></td><td></td>";
        string warnings = _sections.Any(section => section.Label.Warnings is not null) ? "<th>Warnings</th>" : "";
        writer.Write($"<nav aria-label=\"Images\"><table>\n<tr><th>Image</th><th>Steps</th>{figures}{warnings}</tr>\n");
        for (int i = 0; i < _sections.Count; i++)
        {
            (ComparisonLabel label, QualityMeasurement? quality, _) = _sections[i];
            writer.Write(Html($"<tr><td><a href=\"#image{i}\">{captions.Title(label)}</a></td><td>{captions.Steps(label)}</td>"));
            writer.Write(Html($"<td>{quality?.Psnr:F2}</td><td>{quality?.Ssim:F4}</td><td>{label.Warnings}</td></tr>\n"));
        }

        writer.Write("</table></nav>\n");
    }

    private static string QualityRow(string label, QualityMeasurement? quality) => quality is null
        ? ""
        : Html($"<tr><th>{label} against {quality.Reference}</th>")
            + Html($"<td>PSNR {quality.Psnr:F2} dB, SSIM {quality.Ssim:F4}</td></tr>\n");

    private static void AppendControls(StringBuilder html, ComparisonItem item)
    {
        ComparisonView whole = item.Views[0];
        html.Append("<div class=\"controls\">\n");
        Select("View", "view", item.Views.Select((view, i) => (
            $"{i}", i > 0 ? $"Full-size crop at {view.Region.X}, {view.Region.Y}"
                : view.Reduction > 1 ? $"Whole, reduced 1:{view.Reduction}" : "Whole")));
        Select(
            "Show",
            "layer",
            whole.Layers.Select((layer, i) => ($"{i + 1}", layer.Name))
                .Prepend(("0", whole.Before is null ? "Result" : "Before and after")));
        Select("Zoom", "zoom", [("fit", "Fit"), ("1", "100%"), ("2", "200%"), ("4", "400%"), ("8", "800%"), ("16", "1600%")]);
        html.Append(whole.Before is null
            ? "<span>There is no source file or reference to compare with.</span>\n"
            : Html($"<label>{item.BeforeName}")
                + Html($"<input class=\"divider\" type=\"range\" value=\"50\" autocomplete=\"off\">Result</label>\n"));
        html.Append("</div>\n");

        void Select(string label, string name, IEnumerable<(string Value, string Text)> options) => html
            .Append(Html($"<label>{label}<select class=\"{name}\" autocomplete=\"off\">"))
            .AppendJoin("", options.Select(option => Html($"<option value=\"{option.Value}\">{option.Text}</option>")))
            .Append("</select></label>\n");
    }

    private static void AppendStage(StringBuilder html, ComparisonItem item, ComparisonView view, bool hidden, Work work)
    {
        html.Append(hidden ? "<div class=\"stage fitted\" hidden>\n" : "<div class=\"stage fitted\">\n");
        Picture(view.After, "after", 0, "Result");
        if (view.Before is not null)
        {
            Picture(view.Before, "before", 0, item.BeforeName);
            html.Append("<div class=\"line\" data-layer=\"0\"></div>\n");
        }

        for (int i = 0; i < view.Layers.Count; i++)
        {
            Picture(view.Layers[i].Picture, "extra", i + 1, view.Layers[i].Name);
        }

        html.Append("</div>\n");

        // What is shown pixel for pixel must be exact; a reduced picture need not be.
        void Picture(Raster pixels, string role, int layer, string description)
        {
            WriteOptions options = view.Reduction == 1 ? new(ImageFormat.Png) : new(ImageFormat.Jpeg) { Quality = 85 };
            byte[] file = ImageFiles.Encode(new Image(pixels, new ImageInfo(role, SampleType.UInt8)), options, work.Part(0));
            html.Append(Html($"<img class=\"{role}\" data-layer=\"{layer}\" alt=\"{description}\""))
                .Append(Html($" width=\"{pixels.Width}\" height=\"{pixels.Height}\""))
                .Append(layer > 0 ? " hidden" : "").Append(" loading=\"lazy\" src=\"data:image/")
                .Append(view.Reduction == 1 ? "png" : "jpeg")
                .Append(";base64,").Append(Convert.ToBase64String(file)).Append("\">\n");
        }
    }

    private static string Html(FormattableString markup) => string.Format(
        CultureInfo.InvariantCulture, markup.Format, [.. markup.GetArguments()
            .Select(value => value is string text ? WebUtility.HtmlEncode(text) : value)]);

    private static string Hash(string text) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>Browsers hash the text with its line ends normalised.</summary>
    private static string Resource(string name)
    {
        using var reader = new StreamReader(
            typeof(HtmlReport).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name));
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
