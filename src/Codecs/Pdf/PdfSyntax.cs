using System.Globalization;
using System.Text;
using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>PDF's spelling of the values that hold no others.</summary>
internal static class PdfSyntax
{
    /// <summary>Strings go as hexadecimal, which needs no escapes. A number may have no exponent.</summary>
    public static string Of(IToken token) => token switch
    {
        NameToken name => Name(name.Data),
        StringToken text => $"<{Convert.ToHexString(text.GetBytes())}>",
        HexToken digits => $"<{Convert.ToHexString(digits.Bytes)}>",
        NumericToken number => " " + number.Data.ToString("0.###############", CultureInfo.InvariantCulture),
        BooleanToken truth => truth.Data ? " true" : " false",
        CommentToken => "",
        _ => " null",
    };

    public static string Name(string name) => "/" + string.Concat(Encoding.UTF8.GetBytes(name).Select(
        letter => letter is > 32 and < 127 && !"#/%()<>[]{}".Contains((char)letter, StringComparison.Ordinal)
            ? $"{(char)letter}"
            : $"#{letter:X2}"));
}
