using System.Text;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class NormalFormTests
{
    [Theory]
    [InlineData("cafe\u0301", "caf\u00E9")]
    [InlineData("\u212B", "\u00C5")]
    [InlineData("d\u0307\u0323", "\u1E0D\u0307")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    [InlineData("\u0958", "\u0915\u093C")]
    [InlineData("\uFFFEe\u0301", "\uFFFE\u00E9")]
    public void The_standard_s_examples_hold(string text, string composed) => Assert.Equal(composed, NormalFormC.Of(text));

    [Fact]
    public void It_agrees_with_ICU_on_random_names()
    {
        // Latin, marks, Greek, Indic scripts, Tibetan, Hangul, kana and compatibility ideographs, as of Unicode 5.
        (int First, int Last)[] ranges =
        [
            (0x41, 0x24F), (0x300, 0x36F), (0x300, 0x36F), (0x1E00, 0x1FFF), (0x900, 0xBFF), (0xF40, 0xF87), (0x1100, 0x11FF),
            (0xAC00, 0xAC80), (0x3040, 0x30FF), (0xF900, 0xFA2D),
        ];
        var random = new Random(1);
        char Next() => ranges[random.Next(ranges.Length)] is var (first, last) ? (char)random.Next(first, last + 1) : default;
        Assert.True("e\u0301".Normalize().Length == 1, "This test needs ICU.");
        Assert.All(Enumerable.Range(0, 20000).Select(_ => new string([Next(), Next(), Next(), Next()])), name =>
        {
            Assert.Equal(name.Normalize(), NormalFormC.Of(name));
            Assert.Equal(name.Normalize(), NormalFormC.Of(name.Normalize(NormalizationForm.FormD)));
        });
    }
}
