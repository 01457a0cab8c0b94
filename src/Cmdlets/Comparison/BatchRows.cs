using EdgeSmoothing.Codecs;
using EdgeSmoothing.Comparison;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A batch's result as a comparison shows it.</summary>
/// <param name="Original">The file as it was before the batch; null if it was replaced with no backup.</param>
internal sealed record BatchRow(ComparisonLabel Label, string? Original);

/// <summary>Completes a batch's results from its record, which knows their steps and their backups.</summary>
internal sealed class BatchRows
{
    /// <summary>Results come folder by folder, so only the latest record is kept.</summary>
    private FolderRecord? _record;

    /// <summary>Null for anything but a batch's result.</summary>
    public BatchRow? Of(PSObject item)
    {
        if (BatchResult.PathsIn(item) is not ({ } source, var output))
        {
            return null;
        }

        string? Text(string property) => item.Properties[property]?.Value?.ToString() is { Length: > 0 } text ? text : null;
        var label = new ComparisonLabel(Path.GetFileName(source), source, []) { Warnings = Text(nameof(BatchResult.Warnings)) };
        if (output is null)
        {
            string cause = Text(nameof(BatchResult.Error)) ?? "It has no output.";
            return new(
                label with { Failure = cause.Replace($"Cannot process '{source}': ", "", StringComparison.Ordinal) }, null);
        }

        RecordEntry? entry = Find(output);
        string[] steps = entry?.Steps.Split(" | ", StringSplitOptions.RemoveEmptyEntries) ?? [];
        string? backup = entry?.Backup.Length > 0 ? Folders.Join(Path.GetDirectoryName(output) ?? "", entry.Backup) : null;
        return new(
            label with { History = [.. steps.Select(name => new HistoryStep(name, []))] },
            Places.NameComparer.Equals(source, output) && steps.Length > 0 ? backup : source);
    }

    private RecordEntry? Find(string output)
    {
        try
        {
            string folder = Path.GetDirectoryName(output) ?? "";
            _record = _record?.Folder == folder ? _record : new(folder);
            _record.Refresh();
            return _record.ForOutput(Path.GetFileName(output)).FirstOrDefault();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ImageException)
        {
            // The pictures can be compared without it.
            return null;
        }
    }
}
