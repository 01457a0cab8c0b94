using System.Collections.Concurrent;
using System.Diagnostics;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A file's result, and what the pipeline thread has to say about it.</summary>
internal sealed record BatchOutcome(BatchResult Result, ConcurrentQueue<WorkMessage> Messages, ErrorRecord? Error = null);

/// <summary>Takes one file from source to output. Several threads call it at once.</summary>
internal sealed class BatchWorker(BatchScript script, ExportTarget target, int threads, CancellationToken cancellation)
{
    /// <summary>A filter holds its input and its result, and up to as much again in between.</summary>
    private const int CopiesInFlight = 3;

    private readonly MemoryBudget _budget = MemoryBudget.ForThisMachine();

    /// <summary>Whether a path is a source, which no output may replace.</summary>
    public required Func<string, bool> IsProtected { get; init; }

    public bool Force { get; init; }

    public double MaxMegapixels { get; init; }

    /// <summary>The output that shows the file to be finished, if there is one and it counts.</summary>
    private string? FindFinished(BatchItem item) => Force || item.Failure is not null
        ? null
        : item.Expected.Select(name => Path.Join(item.Folder, name)).FirstOrDefault(output =>
            File.Exists(output) && !IsProtected(output) && LastWrite(output) >= LastWrite(item.Source));

    public BatchOutcome Process(BatchItem item)
    {
        var messages = new ConcurrentQueue<WorkMessage>();
        var clock = new Stopwatch();
        try
        {
            cancellation.ThrowIfCancellationRequested();
            if (FindFinished(item) is { } finished)
            {
                // With several source folders in one run, it may be the output of a namesake in another.
                target.Claim(finished, item.Source);
                ClearLeftovers(item, finished);
                return new(new BatchResult(item.Source, BatchStatus.Skipped) { Output = finished }, messages);
            }

            (string output, double sigma) = Convert(item, new Work(threads, messages.Enqueue, cancellation), clock);
            var result = new BatchResult(item.Source, BatchStatus.Done)
            {
                Output = output,
                NoiseSigma = Math.Round(sigma, 3),
                Seconds = Seconds(),
            };
            return new(result, messages);
        }
        catch (Exception exception)
        {
            // A cmdlet's error in the script already names the file; its cause is one level down.
            Exception cause = exception is ImageException { InnerException: ImageException inner } ? inner : exception;
            ImageError otherwise =
                cause is IOException or UnauthorizedAccessException ? ImageError.ReadFailed : ImageError.ProcessingFailed;
            ErrorRecord error = Errors.ForItem("process", item.Source, cause, otherwise);
            return new(
                new BatchResult(item.Source, BatchStatus.Failed) { Error = error.Exception.Message, Seconds = Seconds() },
                messages,
                error);
        }

        double Seconds() => Math.Round(clock.Elapsed.TotalSeconds, 3);
    }

    private static DateTime LastWrite(string path) => File.GetLastWriteTimeUtc(AtomicFile.FollowLinks(path));

    /// <summary>Only an output's own leftovers: another shard may be at work in the same folder.</summary>
    private static void ClearLeftovers(BatchItem item, string output)
    {
        string prefix = AtomicFile.TemporaryPrefix(output);
        foreach (string leftover in item.Leftovers.Where(
            path => Path.GetFileName(path).StartsWith(prefix, StringComparison.Ordinal)))
        {
            AtomicFile.DeleteIfAbandoned(leftover);
        }
    }

    /// <summary>
    /// What the script's first filter measured or was told, which saves measuring twice; otherwise a measurement.
    /// </summary>
    private static double NoiseOf(Image source, Image result, Work work) =>
        result.History is [{ Name: not "Add-ImageNoise" } first, ..]
            && first.Parameters.GetValueOrDefault("NoiseSigma") is double sigma
            ? sigma
            : NoiseMeasurement.Of(source, NoiseMethod.Auto, work).Sigma;

    private (string Output, double Sigma) Convert(BatchItem item, Work work, Stopwatch clock)
    {
        using MemoryBudget.Lease lease = _budget.Open(cancellation);
        var options = new ReadOptions
        {
            MaxMegapixels = MaxMegapixels,
            Reserve = bytes =>
            {
                // Waiting for memory is not time spent on the file.
                clock.Stop();
                lease.Grow(CopiesInFlight * bytes);
                clock.Start();
            },
        };
        IReadOnlyList<Image> sources = item.Failure is null ? ImageFiles.Read(item.Source, options, work) : throw item.Failure;
        Image[] results = [.. sources.SelectMany(source => script.Run(source, work)).SelectMany(ImagesIn)];
        if (results.Length == 0)
        {
            throw new ImageException(
                ImageError.ProcessingFailed, "the script block returned no image. It should pipe $_ through a filter");
        }

        double sigma = NoiseOf(sources[0], results[0], work);
        (string Path, ImageFormat Format)[] outputs = [.. results.Select(image => target.InFolder(item.Folder, image))];
        foreach ((string path, _) in outputs)
        {
            target.Claim(path, item.Source);
            if (IsProtected(path))
            {
                throw new ImageException(ImageError.DestinationCollision, $"its output '{path}' lies among the sources");
            }
        }

        // Backwards, so that the first output appears only when all the others have.
        foreach ((Image image, (string path, ImageFormat format)) in results.Zip(outputs).Reverse())
        {
            ClearLeftovers(item, path);
            ImageFiles.Prepare(image, path, target.OptionsFor(format), overwrite: true, work).Commit();
        }

        return (outputs[0].Path, sigma);
    }

    /// <summary>Whatever else a script prints along the way is no result.</summary>
    private static IEnumerable<Image> ImagesIn(object output) =>
        output is Image image ? [image] : (output as ImageDecomposition)?.Parts ?? [];
}
