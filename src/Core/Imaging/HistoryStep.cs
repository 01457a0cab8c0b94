using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;

namespace EdgeSmoothing;

/// <summary>One thing that was done to an image, with the values it really used, measured ones included.</summary>
public sealed class HistoryStep
{
    internal HistoryStep(string name, IEnumerable<KeyValuePair<string, object>> parameters)
    {
        Name = name;
        Parameters = new ReadOnlyDictionary<string, object>(
            new Dictionary<string, object>(parameters, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>The command that did it.</summary>
    public string Name { get; }

    /// <summary>The values by name. One that differed between the pages of an image is a list with an entry per page.</summary>
    public IReadOnlyDictionary<string, object> Parameters { get; }

    public override string ToString() => Parameters.Count == 0 ? Name : $"{Name} ({DescribeParameters()})";

    internal string DescribeParameters() =>
        string.Join(", ", Parameters.Select(parameter => $"{parameter.Key} {Describe(parameter.Value)}"));

    internal static string Describe(object? value) => value switch
    {
        double number => number.ToString("G4", CultureInfo.InvariantCulture),
        IList list => string.Join("/", list.Cast<object?>().Select(Describe)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
