using System.Collections;
using System.Globalization;
using System.Management.Automation.Language;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>What a batch does to each file, in the form that its record keeps.</summary>
/// <param name="Naming">The options that decide the outputs' names. With others, a source is not finished.</param>
/// <param name="Script">A hash of all else that decides their content. The text is not kept, since it may hold secrets.</param>
internal sealed record Recipe(string Naming, ulong Script)
{
    /// <param name="variables">The values that the block reads, if they are known.</param>
    public static Recipe Of(ScriptBlock block, IDictionary? variables, ExportTarget target, double? minNoise)
    {
        Parser.ParseInput(block.ToString(), out Token[] tokens, out _);
        IEnumerable<string> words = tokens
            .Where(token => token.Kind is not (TokenKind.Comment or TokenKind.NewLine or TokenKind.LineContinuation
                or TokenKind.Semi or TokenKind.EndOfInput))
            .Select(token => token.Text.Contains('\'') || token.Text.Contains('"') ? token.Text : token.Text.ToUpperInvariant());
        object?[] parts = [words.ToArray(), variables, target.BitDepth, target.Quality, target.StripMetadata, minNoise];
        string naming = target is { Format: null, Suffix: "" } ? "" : $"{target.Suffix}/{target.Format}";
        return new(
            naming + (target is { KeepTogether: true, InPlace: false } ? "/together" : ""), ContentHash.OfText(Describe(parts)));
    }

    private static string Describe(object? value) => value switch
    {
        PSObject wrapper => Describe(wrapper.BaseObject),
        IDictionary table => string.Join(
            ';', table.Keys.Cast<object>().Select(key => $"{$"{key}".ToUpperInvariant()}={Describe(table[key])}")
                .Order(StringComparer.Ordinal)),
        Array list => $"[{string.Join(' ', list.Cast<object?>().Select(Describe))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
