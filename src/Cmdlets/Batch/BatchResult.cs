namespace EdgeSmoothing;

/// <summary>What became of one file of a batch.</summary>
public enum BatchStatus
{
    Done,

    /// <summary>An earlier run has finished it.</summary>
    Skipped,
    Failed,

    /// <summary>It has less noise than -MinNoise, so it went past the script block.</summary>
    Copied,
}

/// <summary>One file's line in a batch's log. Every property is a single value, so that Export-Csv keeps it.</summary>
public sealed class BatchResult
{
    internal BatchResult(string source, BatchStatus status)
    {
        Source = source;
        Status = status;
    }

    public string Source { get; }

    /// <summary>The file written, or the first of several; null after a failure.</summary>
    public string? Output { get; internal init; }

    public BatchStatus Status { get; }

    /// <summary>The source's noise in levels; null unless the file was done or copied.</summary>
    public double? NoiseSigma { get; internal init; }

    public double Seconds { get; internal init; }

    public string? Error { get; internal init; }

    /// <summary>The file's warnings, one sentence after another; null if there were none.</summary>
    public string? Warnings { get; internal set; }

    /// <summary>The paths in a result, also in one that came back from CSV, JSON or a job; null for any other object.</summary>
    internal static (string Source, string? Output)? PathsIn(PSObject item) =>
        item.BaseObject is BatchResult or PSCustomObject
        && item.Properties[nameof(Status)] is not null && item.Properties[nameof(Output)] is { Value: var output }
        && item.Properties[nameof(Source)]?.Value?.ToString() is { } source
            ? (source, output?.ToString() is { Length: > 0 } path ? path : null)
            : null;
}
