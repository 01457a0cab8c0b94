namespace EdgeSmoothing.Noise;

/// <summary>
/// Where each value lies in the reading of one cell. The first <see cref="Intensities"/> values are deviations or
/// brightnesses, as shares of the image's span, and the rest are pure numbers. The shipped weights depend on this order.
/// </summary>
internal static class CellReading
{
    /// <summary>The cell is read at full, half and quarter size.</summary>
    public const int Scales = 3;

    /// <summary>Rings of an 8×8 DCT, finest first.</summary>
    public const int Bands = 6;

    /// <summary>The deviation in each of the image's own channels, from the difference to the four neighbours.</summary>
    public const int ChannelResidual = 2 * Scales * Bands;

    /// <summary>The deviation in the quietest and in the busiest block of the cell, at full and at half size.</summary>
    public const int QuietestBlock = ChannelResidual + 3, BusiestBlock = QuietestBlock + 2;

    /// <summary>The deviation of fine detail along rows and along columns, for the stronger axis and the weaker.</summary>
    public const int AlongAxes = BusiestBlock + 2;

    /// <summary>Brightness above the image's darkest sample: of each channel, and of luma.</summary>
    public const int ChannelMean = AlongAxes + 2, Mean = ChannelMean + 3;

    /// <summary>The same for the darkest and the brightest of the cell's 4×4 squares.</summary>
    public const int Darkest = Mean + 1, Brightest = Darkest + 1;

    /// <summary>How far the cell's mean lies below the image's brightest sample.</summary>
    public const int Headroom = Brightest + 1;

    public const int Intensities = Headroom + 1;

    /// <summary>
    /// mean |c| / rms c in fine and in coarse bands, by component and scale: 0.8 for noise, and less for edges.
    /// </summary>
    public const int Evenness = Intensities;

    /// <summary>By scale: 0 when gradients point every way alike, and 1 when they are parallel.</summary>
    public const int Direction = Evenness + (2 * Scales * 2);

    /// <summary>By scale: mean |r| / rms r of luma's residual, and its skew.</summary>
    public const int Tail = Direction + Scales, Skew = Tail + Scales;

    /// <summary>By scale: how much of chroma's residual follows luma's, as a picture's does.</summary>
    public const int Coherence = Skew + Scales;

    /// <summary>By scale: how far the residual is larger where the cell is brighter.</summary>
    public const int Growth = Coherence + Scales;

    /// <summary>The share of pixels that equal two neighbours, as in a mask, a drawing or text.</summary>
    public const int Repeats = Growth + Scales;

    /// <summary>For each channel, the share of samples at the image's darkest value, and at its brightest.</summary>
    public const int AtBlack = Repeats + 1, AtWhite = AtBlack + 3;

    public const int IsColor = AtWhite + 3;

    /// <summary>Where the cell lies from dark to bright, between 0 and 1.</summary>
    public const int Tone = IsColor + 1;

    public const int Length = Tone + 1;

    /// <summary>Where the deviation of a band lies. Component 0 is luma or grey, and 1 both chroma channels.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Band(int component, int scale, int band) => (((component * Scales) + scale) * Bands) + band;

    /// <summary>Where the reading of each value of a <see cref="NoiseProfile"/> lies: luma's knots, then chroma's.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Knot(int index)
    {
        (int component, int knot) = Math.DivRem(index, NoiseSpectrum.Length);
        return knot switch
        {
            < 5 => Band(component, 0, knot),
            5 => Band(component, 1, 4),
            _ => Band(component, 2, knot - 2),
        };
    }
}
