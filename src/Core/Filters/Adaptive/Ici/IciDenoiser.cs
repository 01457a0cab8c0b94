namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>A denoiser that picks among window sizes by the intersection of confidence intervals.</summary>
internal abstract record IciDenoiser : SingleLevelDenoiser
{
    public const int MaxWindowSize = 65;
    public const int MaxWindowSizes = 16;

    /// <summary>Γ, the half-width of a confidence interval in deviations; null to let the filter choose.</summary>
    public double? Threshold { get; init; }

    /// <summary>The sides of the windows to choose from; null for the filter's own. One size makes a fixed window.</summary>
    public IReadOnlyList<int>? WindowSize { get; init; }

    protected int[] ResolveSizes(int[] defaults, FilterContext context)
    {
        int[] sizes = [.. (WindowSize ?? defaults).Distinct().Order()];
        context.Record<object>(nameof(WindowSize), sizes.Length == 1 ? sizes[0] : sizes);
        return sizes;
    }

    /// <summary>Equation (33). It works against the true noise, or it would undo whatever the strength asks for.</summary>
    protected double CrossValidate(LpaIci lpa, Work work)
    {
        double[] losses = lpa.CrossValidate([.. lpa.Thresholds.Select(threshold => threshold / Strength)], work);
        double best = lpa.Thresholds[Array.IndexOf(losses, losses.Min())];
        work.Note($"Cross-validation chose a threshold of {best}.");
        return best;
    }
}
