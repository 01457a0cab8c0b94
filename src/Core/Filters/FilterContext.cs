namespace EdgeSmoothing.Filters;

/// <summary>A filter's line to its caller while it works on one page or volume.</summary>
internal sealed class FilterContext(Work work, bool wantsMaps = false)
{
    private readonly Dictionary<string, object> _parameters = [];
    private readonly Dictionary<string, Raster> _maps = [];

    public Work Work { get; } = work;

    /// <summary>Whether the caller asked for diagnostic images. A filter makes none otherwise.</summary>
    public bool WantsMaps { get; } = wantsMaps;

    /// <summary>Which of the image's pages this is, and how many it has. A volume is one.</summary>
    public (int Index, int Count) Part { get; init; } = (0, 1);

    /// <summary>Another picture of the input's size, whose edges are to be followed in place of the input's own.</summary>
    public Raster? Guide { get; set; }

    /// <summary>How many pixels lie between the slices.</summary>
    public double SliceGap { get; set; } = 1;

    /// <summary>Why the filter will leave its input as it is, if it knows.</summary>
    public string? IdleReason { get; set; }

    public IReadOnlyDictionary<string, object> Parameters => _parameters;

    public IReadOnlyDictionary<string, Raster> Maps => _maps;

    /// <summary>Enters a value that the filter really used in the image's history, and returns it.</summary>
    public T Record<T>(string name, T value)
        where T : notnull
    {
        _parameters[name] = value;
        return value;
    }

    /// <summary>Attaches a diagnostic image. Its range says which values export as black and white.</summary>
    public void AddMap(string name, Raster map) => _maps[name] = map;
}
