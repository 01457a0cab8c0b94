using EdgeSmoothing.Codecs;
using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "ImageBatch", SupportsShouldProcess = true)]
[OutputType(typeof(BatchResult))]
public sealed class InvokeImageBatchCommand : EdgeSmoothingCommand
{
    /// <summary>Results come out in order, so this many files for each worker may be queued behind a slow one.</summary>
    private const int QueuedPerWorker = 64;

    private readonly OutputClaims _claims = new();
    private readonly HashSet<string> _notices = [];
    private string? _destination, _backup;
    private ExportTarget _target = new();

    [Parameter(
        Mandatory = true, Position = 0, ValueFromPipeline = true, ValueFromPipelineByPropertyName = true,
        HelpMessage = "The folder of images.")]
    [Alias("LiteralPath", "PSPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true, Position = 1, HelpMessage = "What to do with each image, such as { $_ | Remove-ImageNoise }.")]
    public required ScriptBlock Process { get; set; }

    [Parameter, PlainText, ValidateNotNullOrEmpty]
    public string Destination { get; set; } = "";

    [Parameter]
    public SwitchParameter Recurse { get; set; }

    /// <summary>This alias and the others of one or two letters are abbreviations that scripts for version 1.0 may use.</summary>
    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards, Alias("I", "In")]
    public string[] Include { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards]
    public string[] Exclude { get; set; } = [];

    [Parameter, ValidateRange(0, int.MaxValue)]
    public int ShardIndex { get; set; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ShardCount { get; set; } = 1;

    [Parameter, OneValue, FormatName]
    public ImageFormat? Format { get; set; }

    [Parameter, PlainText]
    public string Suffix { get; set; } = "";

    [Parameter, ValidateSet("8", "16", "32"), Alias("B")]
    public int? BitDepth { get; set; }

    [Parameter, ValidateRange(1, 100)]
    public int? Quality { get; set; }

    [Parameter]
    public SwitchParameter StripMetadata { get; set; }

    [Parameter, ValidateRange(0.000001, 1000000.0), Alias("M")]
    public double MaxMegapixels { get; set; } = ReadOptions.DefaultMaxMegapixels;

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter InPlace { get; set; }

    [Parameter, PlainText, ValidateNotNullOrEmpty]
    public string? Backup { get; set; }

    [Parameter]
    public SwitchParameter KeepTimestamp { get; set; }

    [Parameter]
    public SwitchParameter KeepTogether { get; set; }

    [Parameter, ValidateRange(0.0, Denoiser.MaxNoiseSigma)]
    public double? MinNoise { get; set; }

    protected override void BeginProcessing()
    {
        RejectIf(InPlace == WasGiven(nameof(Destination)), "Give either -Destination or -InPlace.");
        _destination = InPlace ? null : ResolvePath(nameof(Destination), Destination);
        _backup = Backup is null ? null : ResolvePath(nameof(Backup), Backup);
        _target = new ExportTarget
        {
            Format = Format,
            Suffix = Suffix,
            BitDepth = BitDepth,
            Quality = Quality,
            StripMetadata = StripMetadata,
            KeepTimestamp = KeepTimestamp,
            InPlace = InPlace,
            KeepTogether = KeepTogether,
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

        bool rehearsal = WasGiven("WhatIf") || GetVariableValue("WhatIfPreference") is true;
        RejectIf(
            _destination is not null && Folders.AreOne(root, _destination, mayWrite: !rehearsal),
            "-Destination must not be the source folder. Use -InPlace for that, or a folder inside it.");
        Reject(ExportTarget.FindBackupConflict(_backup, _destination ?? root));

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(StopToken);
        using var pool = new BatchPool(ThrottleLimit + 1, stopping, ProgressDelay);
        using var script = new BatchScript(Process, this, ThrottleLimit, pool.Post);
        var settings =
            new BatchSettings(root, _destination ?? root, _target, Recipe.Of(Process, script.Variables, _target, MinNoise))
            {
                Backups = _backup is null ? null : new(_backup),
                Force = Force,
                MinNoise = MinNoise,
                MaxMegapixels = WasGiven(nameof(MaxMegapixels)) ? MaxMegapixels : null,
                Threads = ThrottleLimit,
            };
        (var choice, var shard, bool recurse) = (new FileChoice(Include, Exclude), new Shard(ShardIndex, ShardCount), Recurse);
        if (Attempt(
            "list", root, ImageError.ReadFailed, work => new BatchPlan(settings, choice, shard, recurse, work)) is not { } plan)
        {
            return;
        }

        if (!plan.HasImages)
        {
            WriteWarning($"{root}: No images were found.{(Recurse ? "" : " -Recurse looks in subfolders too.")}");
        }

        string mode = script.RunsSideBySide ? "several files side by side" : "one file at a time";
        WriteVerbose($"{plan.Count} file(s). The script block runs on {mode}.");
        using var worker = new BatchWorker(script, settings, plan, stopping.Token)
        {
            Claims = _claims,
            KeepsClaims = MyInvocation.ExpectingInput,
        };
        Run(plan, worker, pool);
    }

    private string FindRoot()
    {
        string root = ImageSources.FullPath(this, Path);
        return Directory.Exists(root) ? root
            : root.Contains('\uFFFD') ? throw Problems.Missing(root)
            : throw new ImageException(
                ImageError.PathNotFound, "there is no such folder. To choose files within one, use -Include");
    }

    /// <summary>Workers do the files; this thread feeds them, runs the scripts that must run here, and reports.</summary>
    private void Run(BatchPlan plan, BatchWorker worker, BatchPool pool)
    {
        var progress = new BatchProgress(ActivityId, CommandName, plan.Count);
        var pending = new Queue<Task<BatchOutcome>>();
        using IEnumerator<BatchItem> items = plan.TakeItems().GetEnumerator();
        for (bool more = true; more || pending.Count > 0;)
        {
            while (pending.Count < QueuedPerWorker * ThrottleLimit && (more = more && items.MoveNext()))
            {
                BatchItem item = items.Current;
                string action = _destination is null
                    ? "Process in place"
                    : $"Process into '{System.IO.Path.Join(_destination, item.Relative)}'";
                if (ShouldProcess(item.Source, action))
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

            if (progress.Update(finished: !more && pending.Count == 0) is { } record)
            {
                WriteProgress(record);
            }
        }
    }

    private void Report(BatchOutcome outcome, BatchProgress progress)
    {
        progress.Count(outcome.Result?.Status);
        if (outcome.Notice is { } notice && _notices.Add(notice))
        {
            WriteWarning(notice);
        }

        if (outcome.Result is not null)
        {
            Relay(outcome.Messages, outcome.Result.Source, []);
            WriteObject(outcome.Result);
        }

        if (outcome.Error is not null)
        {
            WriteError(outcome.Error);
        }
    }
}
