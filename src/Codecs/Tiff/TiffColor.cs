namespace EdgeSmoothing.Codecs;

/// <summary>Turns a TIFF page's stored samples into grey or RGB with plain alpha.</summary>
internal static class TiffColor
{
    /// <summary>The raster is changed in place where it can be.</summary>
    public static Decoded Interpret(Raster stored, TiffPage page, FileMetadata metadata, Work work)
    {
        SampleLayout layout = page.Layout;
        if (page.Photometric == TiffPage.Indexed && !HasLookUpTable(page))
        {
            return ExpandPalette(stored, page, metadata);
        }

        if (layout is { Kind: NumberKind.Unsigned, Bits: not (8 or 16 or 32) })
        {
            metadata = metadata with { StoredMaximum = (1 << layout.Bits) - 1 };
            if (layout.Bits < 8)
            {
                NarrowSamples.Widen(stored, (1 << layout.Bits) - 1);
            }
        }

        if (page.Photometric is TiffPage.Cmyk or TiffPage.Lab)
        {
            string space = page.Photometric == TiffPage.Lab ? "Lab" : "CMYK";
            work.Warn($"The file is {space} and was converted to RGB without a colour profile, so its colours may shift.");
            metadata = metadata with { Icc = null };
            if (page.Photometric == TiffPage.Lab)
            {
                LabColor.Convert(stored, work);
            }
            else
            {
                stored = FromCmyk(stored);
            }
        }

        if (page.IsMultichannel)
        {
            work.Warn($"The file has {page.Samples} channels that are not just colour and alpha. Each becomes a grey page.");
            return new(
                new Raster(stored.Size with { Z = page.Samples }, 1, stored.Range, [.. stored.Planes]),
                layout.Type,
                metadata with { Icc = null });
        }

        if (IsInverted(page))
        {
            Rows.Scale(stored.Plane(0, 0), stored.Plane(0, 0), -1, (float)stored.Range.High);
        }

        if (IsPremultiplied(page))
        {
            Unpremultiply(stored, layout.Kind == NumberKind.Float ? 1 : (float)stored.Range.High);
        }

        return new(stored, layout.Type, metadata);
    }

    /// <summary>
    /// Signed and float samples have no white to count down from, and wide ones would lose digits: they stay as stored. So do
    /// ImageJ's, where this is only a way to show them.
    /// </summary>
    public static bool IsInverted(TiffPage page) =>
        page is { Photometric: TiffPage.WhiteIsZero, IsMultichannel: false, Layout: { Kind: NumberKind.Unsigned, Bits: <= 16 } }
        && (page.Descriptions.ImageJ is null || page.Layout.Bits < 8);

    public static bool IsPremultiplied(TiffPage page) => page.Samples == page.ColorSamples + 1
        && page is { ExtraSample: TiffPage.PremultipliedAlpha, Layout.Kind: not NumberKind.Signed }
        && page.Photometric != TiffPage.Indexed;

    /// <summary>
    /// Whether the page's colour table only says how to show measured values. ImageJ stores a picture of 256 colours in the same
    /// way, but there neighbouring entries have nothing to do with each other.
    /// </summary>
    public static bool HasLookUpTable(TiffPage page)
    {
        const double SmoothStep = 0.04;
        long[] map = page.Tags.Numbers(Tag.ColorMap);
        return page is { Samples: 1, Layout.Bits: >= 8, Descriptions: { ImageJ: not null } or { Ome: not null } }
            && map.Length == 3 * 256
            && (page.Photometric != TiffPage.Indexed || (page.Layout.Bits == 8 && (page.Descriptions.Directories > 1
                || map.Zip(map.Skip(1), (a, b) => Math.Abs(a - b)).Average() <= SmoothStep * map.Max())));
    }

    private static Decoded ExpandPalette(Raster stored, TiffPage page, FileMetadata metadata)
    {
        long[] map = page.Tags.Numbers(Tag.ColorMap);
        Problems.Require(map.Length == 3 << page.Layout.Bits, "its palette has the wrong length");

        // Entries have 16 bits, but most writers had 8 and repeated them, shifted them, or left them as they were.
        int divisor = map.All(value => value <= 255) ? 1 : map.All(value => value % 257 == 0) ? 257
            : map.All(value => value % 256 == 0) ? 256 : 0;
        SampleType type = divisor == 0 ? SampleType.UInt16 : SampleType.UInt8;
        IntensityRange range = IntensityRange.OfUnsigned(type.Bits());
        Raster color = stored.Select(0, 1, 0, 1).AppendChannels(Raster.Allocate(stored.Size, 2, range)).WithRange(range);
        Palette.Expand(color, [.. map.Select(value => (float)value / Math.Max(1, divisor)).Chunk(map.Length / 3)]);
        if (page.Samples == 2)
        {
            Rows.Scale(stored.Plane(1, 0), stored.Plane(1, 0), (float)(range.High / ((1 << page.Layout.Bits) - 1)));
            color = color.AppendChannels(stored.Select(0, 1, 1, 1));
        }

        return new(color, type, metadata);
    }

    [MethodImpl(Jit.Hot)]
    private static Raster FromCmyk(Raster inks)
    {
        float white = (float)inks.Range.High;
        Plane<float> black = inks.Plane(3, 0);
        foreach (Plane<float> plane in inks.Planes.Take(3))
        {
            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = MathF.Round((white - plane[i]) * (white - black[i]) / white);
            }
        }

        return inks.Channels == 4 ? inks.Select(0, 1, 0, 3) : inks.Select(0, 1, 0, 3).AppendChannels(inks.Select(0, 1, 4, 1));
    }

    /// <summary>Not rounded, so that multiplying again on export gives the stored numbers back.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Unpremultiply(Raster pixels, float opaque)
    {
        Plane<float> alpha = pixels.Planes[^1];
        foreach (Plane<float> plane in pixels.Planes.SkipLast(1))
        {
            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = alpha[i] > 0 ? plane[i] * opaque / alpha[i] : plane[i];
            }
        }
    }
}
