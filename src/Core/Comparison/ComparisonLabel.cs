namespace EdgeSmoothing.Comparison;

/// <summary>What a comparison says about one result, or about a file that failed to give one.</summary>
internal sealed record ComparisonLabel(string Name, string? SourcePath, IReadOnlyList<HistoryStep> History)
{
    /// <summary>Which of its source's images it was made from.</summary>
    public int Index { get; init; }

    public string? Warnings { get; init; }

    /// <summary>Why there is no result; null if there is one.</summary>
    public string? Failure { get; init; }
}
