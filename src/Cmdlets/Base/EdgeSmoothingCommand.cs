using System.Collections.Concurrent;
using System.Diagnostics;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of every cmdlet: runs work off the pipeline thread, with progress, messages, Ctrl+C and errors.</summary>
public abstract class EdgeSmoothingCommand : PSCmdlet, IDisposable
{
    private const int MaxThreads = 4096;

    private protected static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);
    private protected static readonly TimeSpan ProgressDelay = TimeSpan.FromMilliseconds(700);
    private static int s_lastActivity = 0x4553_0000;

    private readonly CancellationTokenSource _stopping = new();
    private readonly HashSet<string> _warnings = [];

    private protected EdgeSmoothingCommand()
    {
    }

    /// <summary>While a batch runs its script on this thread, the batch's thread limit.</summary>
    [field: ThreadStatic]
    internal static int? BatchThreads { get; set; }

    [Parameter, ValidateRange(1, MaxThreads)]
    public int ThrottleLimit { get; set; } = BatchThreads ?? Environment.ProcessorCount;

    private protected CancellationToken StopToken => _stopping.Token;

    private protected int ActivityId { get; } = NewActivityId();

    private protected string CommandName => MyInvocation.MyCommand.Name;

    public void Dispose()
    {
        // Cancelled and not disposed: the source holds no handle, and Ctrl+C may still arrive on another thread.
        _stopping.Cancel();
        CleanUp();
        GC.SuppressFinalize(this);
    }

    private protected static int NewActivityId() => Interlocked.Increment(ref s_lastActivity);

    protected override void StopProcessing() => _stopping.Cancel();

    /// <summary>Runs when the pipeline is over, however it ended.</summary>
    private protected virtual void CleanUp()
    {
    }

    /// <summary>Ends the command before any work, for parameters that are valid alone but not together.</summary>
    private protected void RejectIf(bool invalid, string message) => Reject(invalid ? message : null);

    private protected void Reject(string? problem)
    {
        if (problem is not null)
        {
            ThrowTerminatingError(Errors.ForParameter(problem));
        }
    }

    /// <summary>The full path for a parameter that is always literal, as -Destination is.</summary>
    private protected string ResolvePath(string parameter, string path)
    {
        try
        {
            string full = ImageSources.FullPath(this, path);
            _ = Codecs.RealPath.Of(full);
            return full;
        }
        catch (Exception exception) when (exception is ImageException or IOException)
        {
            ThrowTerminatingError(Errors.ForParameter($"-{parameter} '{path}' cannot be used: {exception.Message}."));
            throw;
        }
    }

    private protected bool WasGiven(string parameter) => MyInvocation.BoundParameters.ContainsKey(parameter);

    /// <summary>Runs one item's job. If it fails, that is one non-terminating error and the result is null.</summary>
    /// <param name="action">What is being done, as in "Cannot read".</param>
    /// <param name="target">The file or image that messages name.</param>
    private protected T? Attempt<T>(string action, string target, ImageError otherwise, Func<Work, T> job)
        where T : class
    {
        try
        {
            return Run(target, job);
        }
        catch (OperationCanceledException) when (_stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        catch (Exception exception) when (!Errors.StopsPipeline(exception))
        {
            WriteError(Errors.ForItem(action, target, exception, otherwise));
            return null;
        }
    }

    /// <summary>The same for a step too short to need a thread of its own. Returns whether it succeeded.</summary>
    private protected bool TryNow(string action, string target, ImageError otherwise, Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception exception) when (!Errors.StopsPipeline(exception))
        {
            WriteError(Errors.ForItem(action, target, exception, otherwise));
            return false;
        }
    }

    /// <summary>Runs a job on an image and writes its result to the pipeline.</summary>
    private protected void Emit<T>(string action, Image image, Func<Work, T> job)
        where T : class
    {
        if (Attempt(action, image.SourcePath ?? image.Name, ImageError.ProcessingFailed, job) is { } result)
        {
            WriteObject(result);
        }
        else
        {
            image.Info.Origin?.HasFailed.Value = true;
        }
    }

    /// <summary>Streams may only be written from the pipeline thread, so it stays free to relay for the workers.</summary>
    private T Run<T>(string target, Func<Work, T> job)
    {
        var messages = new ConcurrentQueue<WorkMessage>();
        var work = new Work(ThrottleLimit, messages.Enqueue, _stopping.Token);
        Task<T> task = Scheduler.Start(() => PlaneMemory.Hold(() => job(work)));
        long started = Stopwatch.GetTimestamp();
        ProgressRecord? progress = null;
        try
        {
            for (bool done = false; !done;)
            {
                done = Task.WaitAny([task], PollInterval) == 0;
                _stopping.Token.ThrowIfCancellationRequested();
                Relay(messages, target, _warnings);
                if (!done && Stopwatch.GetElapsedTime(started) > ProgressDelay)
                {
                    progress ??= new ProgressRecord(
                        ActivityId, CommandName, Path.GetFileName(target) is { Length: > 0 } name ? name : target);
                    progress.PercentComplete = (int)(100 * work.Progress);
                    WriteProgress(progress);
                }
            }
        }
        catch
        {
            // Whatever ends the wait ends the job too. It gets a moment to close its files and delete a temporary one.
            _stopping.Cancel();
            Task.WaitAny([task], ProgressDelay);
            throw;
        }

        if (progress is not null)
        {
            progress.RecordType = ProgressRecordType.Completed;
            WriteProgress(progress);
        }

        return task.GetAwaiter().GetResult();
    }

    /// <param name="given">The warnings that are not to be given again.</param>
    private protected void Relay(ConcurrentQueue<WorkMessage> messages, string target, HashSet<string> given)
    {
        while (messages.TryDequeue(out WorkMessage message))
        {
            string text = $"{target}: {message.Text}";
            if (!message.IsWarning)
            {
                WriteVerbose(text);
            }
            else if (given.Add(text))
            {
                WriteWarning(text);
            }
        }
    }
}
