using System.Globalization;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Unicode's normal form C (UAX #15), from tables of our own. The runtime's does nothing on a machine without ICU, follows
/// the version of ICU elsewhere, and throws on some characters that a file's name may hold.
/// </summary>
/// <remarks>
/// The Unicode task makes NormalFormC.txt from Unicode 15.0. A line holds, in hexadecimal: a character, its combining class,
/// 1 if it is excluded from composition, and its canonical decomposition.
/// </remarks>
internal static class NormalFormC
{
    /// <summary>
    /// A Hangul syllable is numbered by its leading consonant, its vowel and its trailing consonant, which may be none.
    /// </summary>
    private const int Syllables = 0xAC00, Leading = 0x1100, Vowel = 0x1161, Trailing = 0x11A7;
    private const int LeadingCount = 19, VowelCount = 21, TrailingCount = 28;

    private static readonly Lazy<Tables> Data = new(Load);

    /// <param name="text">With no half of a surrogate pair.</param>
    public static string Of(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var parts = new List<int>();
        foreach (Rune rune in text.EnumerateRunes())
        {
            Decompose(rune.Value, parts);
        }

        var composed = new List<int>();
        int starter = -1;
        foreach (int code in parts)
        {
            // A mark is blocked from the starter by anything between them of its own class or a higher one.
            bool reaches = starter >= 0 && (starter == composed.Count - 1 || ClassOf(composed[^1]) < ClassOf(code));
            if (reaches && Compose(composed[starter], code) is { } joined)
            {
                composed[starter] = joined;
                continue;
            }

            starter = ClassOf(code) == 0 ? composed.Count : starter;
            composed.Add(code);
        }

        return string.Concat(composed.Select(char.ConvertFromUtf32));
    }

    private static int ClassOf(int code) => Data.Value.Classes.GetValueOrDefault(code);

    /// <summary>Appends a character's parts, with the marks in order of class. Hangul would only be put together again.</summary>
    private static void Decompose(int code, List<int> parts)
    {
        if (Data.Value.Parts.TryGetValue(code, out int[]? own))
        {
            Array.ForEach(own, part => Decompose(part, parts));
            return;
        }

        int at = parts.Count;
        while (at > 0 && ClassOf(code) > 0 && ClassOf(parts[at - 1]) > ClassOf(code))
        {
            at--;
        }

        parts.Insert(at, code);
    }

    private static int? Compose(int first, int second) => (first, second) switch
    {
        ( >= Leading and < Leading + LeadingCount, >= Vowel and < Vowel + VowelCount) =>
            Syllables + ((((first - Leading) * VowelCount) + second - Vowel) * TrailingCount),
        ( >= Syllables and < Syllables + (LeadingCount * VowelCount * TrailingCount), > Trailing and < Trailing + TrailingCount)
            when (first - Syllables) % TrailingCount == 0 => first + second - Trailing,
        _ => Data.Value.Pairs.TryGetValue((first, second), out int joined) ? joined : null,
    };

    private static Tables Load()
    {
        using var reader = new StreamReader(typeof(NormalFormC).Assembly.GetManifestResourceStream("NormalFormC.txt")!);
        int[][] lines = [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(line => Array.ConvertAll(
                line.Split(' '), field => int.Parse(field, NumberStyles.HexNumber, CultureInfo.InvariantCulture)))];
        Dictionary<int, int> classes = lines.ToDictionary(line => line[0], line => line[1]);
        return new(
            classes,
            lines.Where(line => line.Length > 3).ToDictionary(line => line[0], line => line[3..]),
            lines.Where(line => line is [_, 0, 0, int first, _] && classes.GetValueOrDefault(first) == 0)
                .ToDictionary(line => (line[3], line[4]), line => line[0]));
    }

    private sealed record Tables(Dictionary<int, int> Classes, Dictionary<int, int[]> Parts, Dictionary<(int, int), int> Pairs);
}
