namespace EdgeSmoothing.Codecs;

internal static class TimeUnits
{
    /// <summary>For a unit as ImageJ or OME spells it. None, or an unknown one, is taken for seconds.</summary>
    public static double SecondsIn(string? unit) => unit?.ToLowerInvariant() switch
    {
        "ns" => 1e-9,
        "us" or "µs" or "\\u00b5s" or "usec" => 1e-6,
        "ms" or "msec" => 1e-3,
        "min" or "minute" or "minutes" => 60,
        "h" or "hr" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => 86400,
        _ => 1,
    };
}
