namespace EdgeSmoothing.Tiling;

/// <summary>
/// The orthonormal opponent space: luma (R+G+B)/√3, and chroma (R−B)/√2 and (R−2G+B)/√6. It gathers a picture's
/// detail in one channel and leaves white noise white, at the same level.
/// </summary>
internal static class OpponentColor
{
    public const float RootThird = 0.57735027f;
    private const float RootHalf = 0.70710678f;
    private const float RootSixth = 0.40824829f;

    /// <summary>Converts three runs in place; <paramref name="spare"/> is overwritten.</summary>
    [MethodImpl(Jit.Hot)]
    public static void FromRgb(Span<float> red, Span<float> green, Span<float> blue, Span<float> spare)
    {
        // Chroma is built from differences, so that grey has exactly none and stays exactly grey.
        spare = spare[..red.Length];
        Rows.Mix(spare, red, RootThird, green, RootThird, blue, RootThird);
        Rows.AddScaled(red, red, green, -1);
        Rows.AddScaled(blue, blue, green, -1);
        Rows.Mix(green, red, RootHalf, blue, -RootHalf, blue, 0);
        Rows.Mix(blue, red, RootSixth, blue, RootSixth, blue, 0);
        spare.CopyTo(red);
    }

    /// <summary>Converts three runs back in place; <paramref name="spare"/> is overwritten.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ToRgb(Span<float> luma, Span<float> first, Span<float> second, Span<float> spare)
    {
        spare = spare[..luma.Length];
        Rows.Mix(spare, luma, RootThird, second, -2 * RootSixth, second, 0);
        Rows.Mix(second, luma, RootThird, first, -RootHalf, second, RootSixth);
        Rows.AddScaled(luma, second, first, 2 * RootHalf);
        spare.CopyTo(first);
    }

    /// <summary>Converts a colour block; a grey one is its own luma.</summary>
    public static void FromRgb(Block block, Block spare)
    {
        if (block.Channels >= 3)
        {
            FromRgb(block.Plane(0), block.Plane(1), block.Plane(2), spare.Plane(0));
        }
    }

    public static void ToRgb(Block block, Block spare)
    {
        if (block.Channels >= 3)
        {
            ToRgb(block.Plane(0), block.Plane(1), block.Plane(2), spare.Plane(0));
        }
    }
}
