namespace EdgeSmoothing;

/// <summary>Which stripes Remove-ImageBanding looks for.</summary>
public enum BandingDirection
{
    /// <summary>Rows and columns, each only where the evidence is strong.</summary>
    Auto,

    /// <summary>Rows that are lighter or darker than their neighbours.</summary>
    Rows,
    Columns,
    Both,
}
