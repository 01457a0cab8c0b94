namespace EdgeSmoothing.Codecs;

/// <summary>Reads a lossy WebP picture's header as far as its quantisers (RFC 6386, sections 7 and 9).</summary>
internal sealed class Vp8Header
{
    /// <summary>The frame's tag, start code and size come before the coded bits.</summary>
    private const int Start = 10;

    private const int CoarsestQuantizer = 127;

    private readonly byte[] _data;
    private long _position = 8 * Start;
    private int _range = 255, _value;

    private Vp8Header(byte[] data)
    {
        _data = data;
        for (int i = 0; i < 8; i++)
        {
            Shift();
        }
    }

    /// <summary>
    /// The quality that libwebp and ImageSharp turn into the picture's mean quantiser, 127·(1 − ∛c). Here c is two thirds of
    /// the quality up to 0.75, and twice it less one above.
    /// </summary>
    public static int QualityOf(byte[] picture)
    {
        double c =
            Math.Pow(1 - (Math.Clamp(new Vp8Header(picture).ReadQuantizer(), 0, CoarsestQuantizer) / CoarsestQuantizer), 3);
        return (int)Math.Clamp(Math.Round(100 * (c < 0.5 ? 1.5 * c : (c + 1) / 2)), 1, 100);
    }

    private double ReadQuantizer()
    {
        _ = Bits(2); // Colour space and clamping.
        (bool hasMap, bool hasSegments) = Flag() ? (Flag(), Flag()) : (false, false);
        bool absolute = hasSegments && Flag();
        double segments = hasSegments ? Optional(count: 4, bits: 7, signed: true).Average() : 0;
        _ = Optional(hasSegments ? 4 : 0, bits: 6, signed: true); // Each segment's loop filter.
        _ = Optional(hasMap ? 3 : 0, bits: 8, signed: false); // The segment map's probabilities.
        _ = Bits(1 + 6 + 3); // The loop filter's kind, level and sharpness.
        _ = Optional(Flag() && Flag() ? 8 : 0, bits: 6, signed: true); // Its adjustments.
        _ = Bits(2); // The number of partitions.
        return absolute ? segments : Bits(7) + segments;
    }

    /// <summary>Values that are each preceded by whether they are there.</summary>
    private int[] Optional(int count, int bits, bool signed) =>
        [.. Enumerable.Range(0, count).Select(_ => Flag() ? Bits(bits) * (signed && Flag() ? -1 : 1) : 0)];

    private int Bits(int count) => Enumerable.Range(0, count).Aggregate(0, (value, _) => (2 * value) + (Flag() ? 1 : 0));

    /// <summary>One bit of even odds: which half of the range the value lies in.</summary>
    private bool Flag()
    {
        int split = (_range + 1) / 2;
        bool upper = _value >= split;
        (_range, _value) = upper ? (_range - split, _value - split) : (split, _value);
        for (; _range < 128; _range *= 2)
        {
            Shift();
        }

        return upper;
    }

    private void Shift()
    {
        int next = _position / 8 < _data.Length ? _data[_position / 8] : 0;
        _value = (2 * _value) + ((next >> (int)(7 - (_position++ % 8))) & 1);
    }
}
