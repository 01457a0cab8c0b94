using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "ImageBatch", SupportsShouldProcess = true)]
[OutputType(typeof(BatchResult))]
public sealed class InvokeImageBatchCommand : EdgeSmoothingCommand
{
    /// <summary>Results come out in order, so this many files for each worker may be queued behind a slow one.</summary>
    private const int QueuedPerWorker = 64;

    private string _destination = "";
    private ExportTarget _target = new();

    [Parameter(
        Mandatory = true, Position = 0, ValueFromPipeline = true, ValueFromPipelineByPropertyName = true,
        HelpMessage = "The folder of images.")]
    [Alias("LiteralPath", "PSPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true, Position = 1, HelpMessage = "What to do with each image, such as { $_ | Remove-ImageNoise }.")]
    public required ScriptBlock Process { get; set; }

    [Parameter(Mandatory = true, HelpMessage = "The folder for the results.")]
    public string Destination { get; set; } = "";

    [Parameter]
    public SwitchParameter Recurse { get; set; }

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards]
    public string[] Include { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards]
    public string[] Exclude { get; set; } = [];

    [Parameter, ValidateRange(0, int.MaxValue)]
    public int ShardIndex { get; set; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ShardCount { get; set; } = 1;

    [Parameter, OneValue]
    public ImageFormat? Format { get; set; }

    [Parameter]
    public string Suffix { get; set; } = "";

    [Parameter, ValidateSet("8", "16", "32")]
    public int? BitDepth { get; set; }

    [Parameter, ValidateRange(1, 100)]
    public int? Quality { get; set; }

    [Parameter]
    public SwitchParameter StripMetadata { get; set; }

    [Parameter, ValidateRange(0.000001, 1000000.0)]
    public double MaxMegapixels { get; set; } = ReadOptions.DefaultMaxMegapixels;

    [Parameter]
    public SwitchParameter Force { get; set; }

    protected override void BeginProcessing()
    {
        _destination = ResolveDestination(Destination);
        _target = new ExportTarget
        {
            Format = Format,
            Suffix = Suffix,
            BitDepth = BitDepth,
            Quality = Quality,
            StripMetadata = StripMetadata,
        };
        RejectIf(File.Exists(_destination), $"-Destination must be a folder, and '{Destination}' is a file.");
        RejectIf(WasGiven(nameof(ShardIndex)) != WasGiven(nameof(ShardCount)), "-ShardIndex and -ShardCount go together.");
        RejectIf(ShardIndex >= ShardCount, $"-ShardIndex must be from 0 to {ShardCount - 1}.");
        Reject(_target.FindConflict(Format));
    }

    protected override void ProcessRecord()
    {
        string root = "";
        if (!TryNow("read", Path, ImageError.ReadFailed, () => root = FindRoot()))
        {
            return;
        }

        (string realRoot, string realDestination) = (FolderWalk.RealPath(root), FolderWalk.RealPath(_destination));
        RejectIf(
            ExportTarget.PathComparer.Equals(realRoot, realDestination),
            "-Destination must not be the source folder: a rerun could not tell results from originals. "
                + "A folder inside it will do.");
        var planner = new BatchPlanner(_destination, _target, new Shard(ShardIndex, ShardCount))
        {
            Include = Patterns(Include),
            Exclude = Patterns(Exclude),
        };
        if (Attempt("list", root, ImageError.ReadFailed, work => planner.Plan(root, Recurse, work)) is not { } items)
        {
            return;
        }

        if (items.Count == 0 && ShardCount == 1)
        {
            WriteWarning($"{root}: No images were found.{(Recurse ? "" : " -Recurse looks in subfolders too.")}");
        }

        bool insideSource = FolderWalk.Contains(realRoot, realDestination);
        Run(
            items,
            path => FolderWalk.RealPath(path) is var real && FolderWalk.Contains(realRoot, real)
                && !(insideSource && FolderWalk.Contains(realDestination, real)));
    }

    private static WildcardPattern[] Patterns(string[] patterns) =>
        [.. patterns.Select(pattern => new WildcardPattern(
            pattern.Replace('\\', '/'), WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant))];

    private string FindRoot()
    {
        string root = ImageSources.FullPath(this, Path);
        return Directory.Exists(root) ? root
            : throw new ImageException(
                ImageError.PathNotFound, "there is no such folder. To choose files within one, use -Include");
    }

    /// <summary>Workers do the files; this thread feeds them, runs the scripts that must run here, and reports.</summary>
    private void Run(List<BatchItem> items, Func<string, bool> isProtected)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(StopToken);
        using var pool = new BatchPool(ThrottleLimit + 1, stopping, ProgressDelay);
        using var script = new BatchScript(Process, this, ThrottleLimit, pool.Post);
        var worker = new BatchWorker(script, _target, ThrottleLimit, stopping.Token)
        {
            IsProtected = isProtected,
            Force = Force,
            MaxMegapixels = MaxMegapixels,
        };
        string mode = script.RunsSideBySide ? "several files side by side" : "one file at a time";
        WriteVerbose($"{items.Count} file(s). The script block runs on {mode}.");

        var progress = new BatchProgress(ActivityId, CommandName, items.Count);
        var pending = new Queue<Task<BatchOutcome>>();
        for (int next = 0; next < items.Count || pending.Count > 0;)
        {
            while (next < items.Count && pending.Count < QueuedPerWorker * ThrottleLimit)
            {
                BatchItem item = items[next++];
                if (ShouldProcess(item.Source, $"Process into '{item.Folder}'"))
                {
                    pending.Enqueue(pool.Start(() => worker.Process(item)));
                }
            }

            pool.Serve(pending.Count == 0 ? TimeSpan.Zero : PollInterval);
            if (StopToken.IsCancellationRequested)
            {
                throw new PipelineStoppedException();
            }

            while (pending.TryPeek(out Task<BatchOutcome>? first) && first.IsCompleted)
            {
                Report(pending.Dequeue().Result, progress);
            }

            if (progress.Update(finished: next == items.Count && pending.Count == 0) is { } record)
            {
                WriteProgress(record);
            }
        }
    }

    private void Report(BatchOutcome outcome, BatchProgress progress)
    {
        progress.Count(outcome.Result.Status);
        Relay(outcome.Messages, outcome.Result.Source);
        WriteObject(outcome.Result);
        if (outcome.Error is not null)
        {
            WriteError(outcome.Error);
        }
    }
}
