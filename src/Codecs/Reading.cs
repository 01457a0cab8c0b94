namespace EdgeSmoothing.Codecs;

/// <summary>A file being read: its bytes, and the limits on what may be allocated for it.</summary>
internal sealed class Reading(Stream stream, ReadOptions options, Work work)
{
    /// <summary>What a library's decoder holds per pixel. Our own planes can spill to disk, and that cannot.</summary>
    private const int DecoderBytesPerPixel = 4;

    public Stream Stream => stream;

    /// <summary>The file's name, without its folder.</summary>
    public string Name { get; init; } = "";

    /// <summary>Each image of a series is read as a work of its own.</summary>
    public Work Work { get; set; } = work;

    /// <summary>Whether its codec goes through it a few rows at a time.</summary>
    public bool IsStreamed { get; init; }

    public long Length { get; } = stream.Length;

    public long Remaining => Length - stream.Position;

    /// <summary>For a picture that this file holds in another format, under the same limits.</summary>
    public Reading Within(Stream inner) => new(inner, options, Work) { Name = Name };

    /// <summary>For a trial, whose warnings the real reading will give.</summary>
    public Reading Quietly() => new(stream, options, new Work(Work.Threads, cancellation: Work.Cancellation)) { Name = Name };

    /// <summary>The next bytes. A count from a damaged file fails here, before it can become an allocation.</summary>
    public byte[] Take(long count)
    {
        if (count < 0 || count > Remaining)
        {
            throw Problems.Truncated();
        }

        byte[] bytes = count <= Array.MaxLength
            ? GC.AllocateUninitializedArray<byte>((int)count)
            : throw new ImageException(ImageError.ImageTooLarge, "it holds a block of more than 2 GB");
        stream.ReadExactly(bytes);
        return bytes;
    }

    public byte[] TakeAt(long offset, long count)
    {
        stream.Position = offset >= 0 && offset <= Length ? offset : throw Problems.Truncated();
        return Take(count);
    }

    public byte TakeByte() => stream.ReadByte() is >= 0 and int value ? (byte)value : throw Problems.Truncated();

    /// <summary>
    /// Refuses, from the header's figures alone, an image that is empty, over the limit or too large for memory.
    /// </summary>
    public void Admit(long width, long height, int channels, long pages = 1)
    {
        Problems.Require(width > 0 && height > 0 && pages > 0, "its header gives a size of zero or less");
        double pixels = (double)width * height * pages;
        AdmitTotal(pixels, pixels * channels);
        if ((double)width * height > Array.MaxLength || (double)width * channels * sizeof(double) > Array.MaxLength)
        {
            throw TooLarge($"a page of {width} x {height} pixels is more than one array can hold");
        }
    }

    /// <summary>The same check for several pages of different shapes together.</summary>
    public void AdmitTotal(double pixels, double samples)
    {
        // A pixel of very many channels counts as several.
        (pixels, double limit) = (Math.Max(pixels, samples / 4), options.LimitFor(Length));
        if (pixels > limit * 1e6)
        {
            const string Remedy = "Import-Image -MaxMegapixels raises the limit";
            throw TooLarge($"it has {pixels / 1e6:0.######} megapixels, over the limit of {limit}. {Remedy}");
        }

        // This process's own heap counts as available: the collector frees earlier images when it must.
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        double others = Math.Max(0, memory.MemoryLoadBytes - memory.TotalCommittedBytes);
        double machine = Math.Max(memory.TotalAvailableMemoryBytes, memory.HighMemoryLoadThresholdBytes);
        double available = Math.Min(memory.TotalAvailableMemoryBytes, machine - others);
        double needed = IsStreamed ? 0 : pixels * DecoderBytesPerPixel;
        if (needed > Math.Max(available, 64e6))
        {
            throw TooLarge($"it needs {needed / 1e9:F1} GB of memory, and {Math.Max(0, available) / 1e9:F1} GB is available");
        }

        if (samples * sizeof(float) is > 1e9 and double bytes && bytes > available && ScratchFile.Room is { } room
            && bytes > room)
        {
            throw ScratchFile.Refusal($"it needs {bytes / 1e9:F1} GB, and its disk has {room / 1e9:F1} GB free");
        }

        options.Reserve?.Invoke(samples * sizeof(float));
    }

    public Raster Allocate(long width, long height, int channels, IntensityRange range, long pages = 1)
    {
        Admit(width, height, channels, pages);
        return Raster.Allocate(new((int)width, (int)height, checked((int)pages)), channels, range);
    }

    public void WarnOfRounding(SampleType type) =>
        Work.Warn($"Some {type} samples have more digits than a 32-bit float holds, and were rounded to about seven.");

    private static ImageException TooLarge(FormattableString cause) =>
        new(ImageError.ImageTooLarge, FormattableString.Invariant(cause));
}
