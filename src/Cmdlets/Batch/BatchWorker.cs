using System.Collections.Concurrent;
using System.Diagnostics;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A file's result, and what the pipeline thread has to say about it.</summary>
/// <param name="Result">Null for a file that turned out to be no part of the batch.</param>
internal sealed record BatchOutcome(BatchResult? Result, ConcurrentQueue<WorkMessage> Messages)
{
    public ErrorRecord? Error { get; init; }

    /// <summary>A warning to give once for the whole run.</summary>
    public string? Notice { get; init; }
}

/// <summary>Takes files from source to output. Several threads call it at once.</summary>
internal sealed class BatchWorker(BatchScript script, BatchSettings settings, BatchPlan plan, CancellationToken cancellation)
    : IDisposable
{
    /// <summary>A filter holds its input and its result, and up to as much again in between.</summary>
    private const int CopiesInFlight = 3;

    private readonly MemoryBudget _budget = MemoryBudget.ForThisMachine();
    private readonly OpenRecords _records = new();

    public required OutputClaims Claims { get; init; }

    /// <summary>
    /// Whether more source folders may follow. If none can, the record is enough to tell whose a finished file is, and a claim
    /// lasts only while its file is in flight.
    /// </summary>
    public bool KeepsClaims { get; init; }

    public BatchOutcome Process(BatchItem item)
    {
        var job = new Job(item, settings.Threads, cancellation);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return item.Failure is null ? Locate(job) : throw item.Failure;
        }
        catch (Exception exception)
        {
            // A cmdlet's error in the script already names the file; its cause is one level down.
            Exception cause = exception is ImageException { InnerException: ImageException inner } ? inner : exception;
            ImageError otherwise = cause is not (IOException or UnauthorizedAccessException) ? ImageError.ProcessingFailed
                : job.IsWriting ? ImageError.WriteFailed
                : ImageError.ReadFailed;
            ErrorRecord error = Errors.ForItem("process", item.Source, cause, otherwise);
            return job.Outcome(new(item.Source, BatchStatus.Failed) { Error = error.Exception.Message, Seconds = job.Seconds })
                with
            { Error = error };
        }
        finally
        {
            job.Claimed.ForEach(KeepsClaims ? _ => { } : Claims.Release);
        }
    }

    public void Dispose() => _records.Dispose();

    /// <summary>
    /// What the script's first filter measured or was told, which saves measuring twice; otherwise a measurement.
    /// </summary>
    private static double NoiseOf(Image source, Image result, Work work) =>
        result.History is [{ Name: not "Add-ImageNoise" } first, ..]
            && first.Parameters.GetValueOrDefault("NoiseSigma") is double sigma
            ? sigma
            : Measure(source, work);

    private static double Measure(Image image, Work work) =>
        PlaneMemory.Hold(() => NoiseMeasurement.Of(image, NoiseMethod.Auto, work).Sigma);

    /// <summary>Whatever else a script prints along the way is no result.</summary>
    private static IEnumerable<Image> ImagesIn(object output) =>
        output is Image image ? [image] : (output as ImageDecomposition)?.Parts ?? [];

    /// <summary>
    /// A file that is replaced in place through a link is recorded where it really lies, so all its names agree.
    /// </summary>
    private BatchOutcome Locate(Job job)
    {
        BatchItem item = job.Item;
        bool replacesSource = settings.InPlace && item.Expected.Contains(Path.GetFileName(item.Source));
        string path = replacesSource && new FileInfo(item.Source).LinkTarget is not null ? RealPath.Of(item.Source) : item.Source;
        string folder = settings.InPlace
            ? Path.GetDirectoryName(path) ?? ""
            : Folders.Join(Path.GetFullPath(settings.Destination), item.Relative);
        if (settings.InPlace && Backups.IsAmong(path))
        {
            throw new ImageException(ImageError.DestinationCollision, "it lies in a folder of backups, which are never replaced");
        }

        if (replacesSource && Rival(job, path) is not null)
        {
            job.Work.Note($"Skipped, because this run has reached it under another name.");
            return job.Outcome(new(item.Source, BatchStatus.Skipped) { Output = item.Source });
        }

        PresentFile source = PresentFile.At(path) ?? throw SourceFile.WhyMissing(path);
        return _records.Use(folder, record => Resume(job, new Provenance(source, record, settings.Recipe), folder));
    }

    private BatchOutcome Resume(Job job, Provenance past, string folder)
    {
        // The source's state was taken first, so whatever another shard has done to it since is in the record by now.
        past.Record.Refresh();
        Resumption step = Resumption.Of(job.Item, past, settings, plan);
        try
        {
            return step is Resumption.Start start ? Convert(job, past, start.Earlier, folder) : Pass(job, past, step, folder);
        }
        catch (ImageException exception)
            when (step is Resumption.Start && exception.Error is ImageError.DestinationCollision or ImageError.ImageMismatch)
        {
            if (FindTwin(job, past) is not { } finished)
            {
                throw;
            }

            return Pass(job, past, finished, folder);
        }
    }

    /// <summary>A shard that runs twice at once may have done the file in the meantime.</summary>
    private Resumption.Skip? FindTwin(Job job, Provenance past)
    {
        PresentFile? now = PresentFile.At(past.Source.Path);
        past.Record.Refresh();
        return now is null
            ? null
            : Resumption.Of(job.Item, new Provenance(now, past.Record, settings.Recipe), settings, plan) as Resumption.Skip;
    }

    private BatchOutcome Pass(Job job, Provenance past, Resumption step, string folder)
    {
        if (step is not Resumption.Skip(string name, var notice))
        {
            return job.Outcome(null);
        }

        // With several source folders in one run, it may be the output of a namesake in another.
        string output = Path.Join(folder, name);
        if (KeepsClaims)
        {
            Claim(job, output);
        }

        past.Record.Leftovers.Clear(output);
        return job.Outcome(new(job.Item.Source, BatchStatus.Skipped) { Output = output }) with { Notice = notice };
    }

    private BatchOutcome Convert(Job job, Provenance past, RecordEntry? earlier, string folder)
    {
        using MemoryBudget.Lease lease = _budget.Open(cancellation);
        using var writer = new BatchWriter(job.Item, past, settings, earlier, job.Work);
        (double? loudest, double? sigma) = (null, null);
        foreach (Image source in Read(job, past, earlier, lease))
        {
            bool first = source.Info.Origin is SourceFile { Index: 0 };
            if (first && settings.InPlace && earlier is null && past.Record.ForResult(ContentHash.OfPixels(source)) is { } done)
            {
                return Pass(job, past, Resumption.OfEditedResult(done, past, settings), folder);
            }

            // One noisy image sends all of a file's images through the script, so a series is read through once before.
            if (first && settings.MinNoise is not null)
            {
                sigma = loudest = (OpenSeries.IsPart(source) ? Read(job, past, earlier, lease) : [source])
                    .Max(image => Measure(image, job.Work));
            }

            foreach (Image result in loudest < settings.MinNoise ? [source] : script.Run(source, job.Work).SelectMany(ImagesIn))
            {
                sigma ??= NoiseOf(source, result, job.Work);
                PlaneMemory.Hold(() => Add(job, writer, result, folder));
            }
        }

        if (writer.FirstOutput is null)
        {
            throw new ImageException(
                ImageError.ProcessingFailed, "the script block returned no image. It should pipe $_ through a filter");
        }

        PlaneMemory.Hold(writer.Finish);
        return job.Outcome(new(job.Item.Source, loudest < settings.MinNoise ? BatchStatus.Copied : BatchStatus.Done)
        {
            Output = writer.FirstOutput,
            NoiseSigma = Math.Round(sigma ?? 0, 3),
            Seconds = job.Seconds,
        });
    }

    private IEnumerable<Image> Read(Job job, Provenance past, RecordEntry? earlier, MemoryBudget.Lease lease)
    {
        var options = new ReadOptions
        {
            MaxMegapixels = settings.MaxMegapixels,
            Reserve = bytes =>
            {
                // Waiting for memory is not time spent on the file.
                job.Clock.Stop();
                lease.Grow(CopiesInFlight * bytes);
                job.Clock.Start();
            },
        };
        using var reader = ImageReader.Open(earlier is null ? past.Source.Path : past.Resolve(earlier.Backup), options, job.Work);
        _ = past.Source.Hash;
        for (int index = 0; reader.HasMore; index++)
        {
            Image image = reader.Next(job.Work);
            string name = ImageReader.Numbered(past.Source.Name, index, reader.Count);
            yield return past.Source.State.IsSameVersion(FileState.Of(past.Source.Path))
                ? new Image(image.Pixels, image.Info with { Name = name, SourcePath = past.Source.Path })
                : throw new ImageException(ImageError.ImageMismatch, "it changed while it was being read");
        }
    }

    private void Add(Job job, BatchWriter writer, Image image, string folder)
    {
        Image? part = settings.Target.AsPartOfSeries(image);
        (string path, ImageFormat format) = settings.Target.InFolder(folder, part ?? image);
        if (!settings.InPlace && plan.IsProtected(path))
        {
            throw new ImageException(ImageError.DestinationCollision, $"its output '{path}' lies among the sources");
        }

        Claim(job, path);
        job.IsWriting = true;
        writer.Add(part ?? image, path, format, joins: part is not null);
    }

    private void Claim(Job job, string path)
    {
        if (Rival(job, path) is { } rival)
        {
            throw new ImageException(
                ImageError.DestinationCollision,
                    $"both it and '{rival}' map to '{path}'. Use a destination for each, or rename one");
        }
    }

    private string? Rival(Job job, string path)
    {
        UInt128 place = Claims.PlaceOf(path);
        string? rival = job.Claimed.Contains(place) ? null : Claims.TryClaim(place, job.Item.Source);
        job.Claimed.AddRange(rival is null ? [place] : []);
        return rival;
    }

    /// <summary>One file in flight.</summary>
    private sealed class Job
    {
        private readonly ConcurrentQueue<WorkMessage> _messages = new();

        public Job(BatchItem item, int threads, CancellationToken cancellation) =>
            (Item, Work) = (item, new Work(threads, _messages.Enqueue, cancellation));

        public BatchItem Item { get; }

        public Work Work { get; }

        public Stopwatch Clock { get; } = new();

        public List<UInt128> Claimed { get; } = [];

        public bool IsWriting { get; set; }

        public double Seconds => Math.Round(Clock.Elapsed.TotalSeconds, 3);

        public BatchOutcome Outcome(BatchResult? result)
        {
            string warnings =
                string.Join(' ', _messages.Where(message => message.IsWarning).Select(message => message.Text).Distinct());
            result?.Warnings = warnings.Length > 0 ? warnings : null;
            return new(result, _messages);
        }
    }
}
