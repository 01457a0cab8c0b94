using System.Collections.ObjectModel;

namespace EdgeSmoothing;

/// <summary>
/// An immutable picture, stack of pages or volume. Samples are 32-bit floats in the file's own units, so nothing is
/// rounded or clipped between steps. They are reached through methods, which keeps serialised images small.
/// </summary>
public sealed class Image
{
    internal Image(Raster pixels, ImageInfo info)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pixels.Channels, 4);
        Pixels = pixels;
        Info = info;
    }

    /// <summary>The file name, which Export-Image reuses.</summary>
    public string Name => Info.Name;

    /// <summary>The full path of the file this image descends from; null for a generated one.</summary>
    public string? SourcePath => Info.SourcePath;

    /// <summary>The format of that file; null for a generated image.</summary>
    public ImageFormat? Format => Info.Format;

    public int Width => Pixels.Width;

    public int Height => Pixels.Height;

    /// <summary>The number of pages or slices.</summary>
    public int Depth => Pixels.Depth;

    /// <summary>1 for grey, 2 for grey and alpha, 3 for RGB, 4 for RGB and alpha or a fourth band.</summary>
    public int Channels => Pixels.Channels;

    public bool HasAlpha => Channels is 2 or 4 && Info.Metadata?.HasBand != true;

    /// <summary>Whether the slices are filtered together in 3-D, and not as separate pages.</summary>
    public bool IsVolume => Info.IsVolume;

    /// <summary>What the pages are, such as "T2 Z16 C2", with the axis that changes fastest last. Empty for one page.</summary>
    public string Axes => PageAxes.ToString();

    /// <summary>Null if the file gives none.</summary>
    public VoxelSize? VoxelSize => Info.Metadata?.VoxelSize;

    /// <summary>The seconds between the frames or volumes of a series; null if the file does not say.</summary>
    public double? TimeStep => Info.Metadata?.TimeStep;

    /// <summary>Null if the file does not say what the samples measure.</summary>
    public Calibration? Calibration => Info.Metadata?.Calibration;

    /// <summary>The sample that stands for no measurement, which filters treat as they do NaN; null if there is none.</summary>
    public double? NoData => Info.Metadata?.NoData;

    public SampleType SampleType => Info.SampleType;

    /// <summary>The sample value of black. Intensity parameters count in levels: 1/255 of the way from black to white.</summary>
    public double Black => Pixels.Range.Low;

    /// <summary>The sample value of white.</summary>
    public double White => Pixels.Range.High;

    /// <summary>What has been done to the image, oldest first.</summary>
    public IReadOnlyList<HistoryStep> History => Info.History;

    /// <summary>Diagnostic images from the last filter, when it was asked for them.</summary>
    public IReadOnlyDictionary<string, Image> Maps => Info.Maps;

    internal Raster Pixels { get; }

    internal ImageInfo Info { get; }

    internal int ColorChannels => Channels < 3 ? 1 : 3;

    internal string SizeText => $"{Width} x {Height}{(Depth > 1 ? $" x {Depth}" : "")}";

    internal PageAxes PageAxes =>
        Info.Metadata?.Axes is { } axes && axes.Count == Depth ? axes : new([new(IsVolume ? Axis.Slices : Axis.Unknown, Depth)]);

    /// <summary>Makes an image from a copy of the samples, ordered by page, then channel, then row, then column.</summary>
    public static Image FromArray(
        float[] samples,
        int width,
        int height,
        int channels = 1,
        int depth = 1,
        SampleType sampleType = SampleType.Float32,
        bool isVolume = false)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(height, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(depth, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(channels, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels, 4);
        if (!Enum.IsDefined(sampleType))
        {
            throw new ArgumentOutOfRangeException(nameof(sampleType));
        }

        double expected = (double)width * height * channels * depth;
        if (samples.Length != expected)
        {
            throw new ArgumentException(
                $"{width} x {height} pixels, {channels} channel(s) and {depth} page(s) need {expected:F0} samples, "
                + $"but the array has {samples.Length}.",
                nameof(samples));
        }

        int area = width * height;
        Plane<float>[] planes = [.. Enumerable.Range(0, channels * depth).Select(i => samples[(i * area)..((i + 1) * area)])];
        var pixels = new Raster(new(width, height, depth), channels, IntensityRange.Of(sampleType, planes), planes);
        return new Image(pixels, new ImageInfo("image", sampleType) { IsVolume = isVolume && depth > 1 });
    }

    /// <summary>A copy of every sample, in the order that <see cref="FromArray"/> takes.</summary>
    public float[] ToArray()
    {
        var samples = new float[checked((int)(Pixels.Size.Count * Channels))];
        for (int i = 0; i < Pixels.Planes.Count; i++)
        {
            Pixels.Planes[i].Span.CopyTo(samples.AsSpan(i * Width * Height));
        }

        GC.KeepAlive(this);
        return samples;
    }

    /// <summary>A copy of one channel of one page, row by row.</summary>
    public float[] GetPlane(int channel = 0, int page = 0) => CheckedPlane(channel, page).ToArray();

    public float GetSample(int x, int y, int channel = 0, int page = 0)
    {
        float sample = CheckedPlane(channel, page)[(CheckedIndex(y, Height) * Width) + CheckedIndex(x, Width)];
        GC.KeepAlive(this);
        return sample;
    }

    /// <summary>The same image under another file name.</summary>
    public Image WithName(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (name is "." or ".." || name.IndexOfAny(Path.GetInvalidFileNameChars()) >= 0)
        {
            throw new ArgumentException($"'{name}' is not a plain file name.", nameof(name));
        }

        return new Image(Pixels, Info with { Name = name });
    }

    public override string ToString() => $"{Name} ({SizeText})";

    /// <summary>The image that a step makes of this one: new samples, a longer history, and no maps.</summary>
    internal Image After(HistoryStep step, Raster pixels) => new(pixels, Info with
    {
        History = Array.AsReadOnly<HistoryStep>([.. History, step]),
        Maps = ReadOnlyDictionary<string, Image>.Empty,
    });

    /// <summary>The same samples with another mark for no data. The range of signed and float samples leaves it out.</summary>
    internal Image WithNoData(double? mark) => mark == NoData || mark is double.NaN ? this : new(
        SampleType.IsUnsigned() ? Pixels : Pixels.WithRange(IntensityRange.Of(SampleType, Pixels.Planes, mark)),
        Info with { Metadata = (Info.Metadata ?? new()) with { NoData = mark } });

    /// <summary>A diagnostic image that belongs to this one, from one raster for each of its parts.</summary>
    internal Image MapOf(string name, IReadOnlyList<ImagePart> parts, Raster[] maps)
    {
        var info = new ImageInfo(ImageNames.Tagged(Name, name.ToLowerInvariant()), SampleType.Float32)
        {
            IsVolume = IsVolume,
            History = History,
            Metadata = new() { Axes = Info.Metadata?.Axes, VoxelSize = VoxelSize, TimeStep = TimeStep },
        };
        return new Image(ImagePart.Assemble(parts, maps).WithRange(Raster.StackSpanning(maps).Range), info);
    }

    private static int CheckedIndex(int index, int length, [CallerArgumentExpression(nameof(index))] string? name = null) =>
        (uint)index < (uint)length ? index : throw new ArgumentOutOfRangeException(name, index, $"Use 0 to {length - 1}.");

    private Plane<float> CheckedPlane(int channel, int page) =>
        Pixels.Plane(CheckedIndex(channel, Channels), CheckedIndex(page, Depth));
}
