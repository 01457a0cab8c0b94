namespace EdgeSmoothing.Comparison;

/// <summary>Words that tell the results in one comparison apart.</summary>
internal sealed class Captions
{
    private readonly string _root;
    private readonly ILookup<(string?, int), ComparisonLabel> _bySource;

    public Captions(IReadOnlyList<ComparisonLabel> labels)
    {
        string[] folders = [.. labels.Select(FolderOf).OfType<string>().Distinct()];
        string? root = folders.FirstOrDefault();
        while (root is not null && !folders.All(folder => IsWithin(folder, root)))
        {
            root = Path.GetDirectoryName(root);
        }

        (_root, _bySource) = (root ?? "", labels.ToLookup(SourceOf));
    }

    /// <summary>The name, after the source's folder from the one that holds all the sources.</summary>
    public string Title(ComparisonLabel label) => FolderOf(label) is { } folder && folder != _root
        ? Path.Join(_root.Length == 0 ? folder : Path.GetRelativePath(_root, folder), label.Name)
        : label.Name;

    /// <summary>The steps, each with those of its values that another result of the same source has otherwise.</summary>
    public string Steps(ComparisonLabel label) => string.Join(", ", label.History.Select((step, i) =>
    {
        HistoryStep[] rivals =
        [
            .. _bySource[SourceOf(label)].Select(other => other.History.ElementAtOrDefault(i)).OfType<HistoryStep>()
                .Where(other => other.Name == step.Name),
        ];
        IEnumerable<KeyValuePair<string, object>> telling = step.Parameters.Where(parameter => rivals.Any(other =>
            HistoryStep.Describe(other.Parameters.GetValueOrDefault(parameter.Key)) != HistoryStep.Describe(parameter.Value)));
        return new HistoryStep(step.Name, telling).ToString();
    }));

    private static (string?, int) SourceOf(ComparisonLabel label) => (label.SourcePath, label.Index);

    private static string? FolderOf(ComparisonLabel label) => Path.GetDirectoryName(label.SourcePath);

    private static bool IsWithin(string folder, string root) => folder == root
        || folder.StartsWith(Path.EndsInDirectorySeparator(root)
            ? root
            : root + Path.DirectorySeparatorChar, StringComparison.Ordinal);
}
