namespace EdgeSmoothing;

/// <summary>What became of one file of a batch.</summary>
public enum BatchStatus
{
    Done,

    /// <summary>Its output was already there, and no older than it.</summary>
    Skipped,
    Failed,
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

    /// <summary>The source's noise in levels; null unless the file was done.</summary>
    public double? NoiseSigma { get; internal init; }

    public double Seconds { get; internal init; }

    public string? Error { get; internal init; }
}
