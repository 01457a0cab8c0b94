using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Sees that no two inputs of a run get the same output. Even -Force must not let a run replace its own results.
/// </summary>
internal sealed class OutputClaims
{
    private readonly Places _places = new();
    private readonly Dictionary<UInt128, string> _claimed = [];

    public UInt128 PlaceOf(string path) => _places.Of(path);

    /// <summary>Null if the place was free, and otherwise the input that has it.</summary>
    public string? TryClaim(UInt128 place, string input)
    {
        lock (_claimed)
        {
            return _claimed.TryAdd(place, input) ? null : _claimed[place];
        }
    }

    public void Release(UInt128 place)
    {
        lock (_claimed)
        {
            _claimed.Remove(place);
        }
    }
}
