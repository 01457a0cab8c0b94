using System.Collections.Concurrent;
using EdgeSmoothing.Codecs;
using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// A shell's first image spends most of its time waiting for the JIT, one method after another on one core. Running the
/// later steps on a tiny picture meanwhile compiles them on another core. The results are thrown away.
/// </summary>
internal static class Rehearsal
{
    private const int Side = 40;

    /// <summary>Some settings are slow on any picture.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(300);

    private static readonly ConcurrentDictionary<object, bool> Started = new();

    /// <summary>With the noise given, because the real run is compiling its measurement at the same time.</summary>
    public static void Filter(IFilter filter) => Start(filter.GetType(), (image, work) =>
        FilterRunner.Run(filter is Denoiser denoiser ? denoiser with { NoiseSigma = 20 } : filter, image, "", work));

    public static void Encode(ImageFormat format) =>
        Start(format, (image, work) => ImageFiles.Encode(image, new WriteOptions(format), work));

    private static void Start(object key, Action<Image, Work> step)
    {
        if (Started.TryAdd(key, true))
        {
            new Thread(() => Run(step)) { IsBackground = true }.Start();
        }
    }

    private static void Run(Action<Image, Work> step)
    {
        try
        {
            using var timeout = new CancellationTokenSource(Patience);
            var random = new Random(1);
            float[] samples = [.. Enumerable.Range(0, 3 * Side * Side).Select(_ => random.Next(256))];
            step(Image.FromArray(samples, Side, Side, 3, 1, SampleType.UInt8), new Work(1, cancellation: timeout.Token));
        }
        catch (Exception)
        {
            // Unhandled, it would end the shell. The real run meets any fault that matters, and reports it.
        }
    }
}
