using System.Collections;
using System.Collections.Concurrent;
using System.Management.Automation.Runspaces;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Runs a batch's script block for workers on any thread. A block that only pipes through this module's cmdlets can have
/// no side effects, so each worker runs it in a runspace of its own, with the caller's variables. Any other block runs
/// on the pipeline thread, one file at a time, where everything the caller has defined behaves as usual.
/// </summary>
internal sealed class BatchScript : IDisposable
{
    private readonly ScriptBlock _block;
    private readonly ScriptBlock _inCallerScope =
        ScriptBlock.Create("& { ForEach-Object -InputObject $args[0] -Process $args[1] } @args 2>&1 3>&1");
    private readonly Dictionary<string, object?>? _variables;
    private readonly Action<Action> _postToPipeline;
    private readonly ConcurrentBag<PowerShell> _idle = [];
    private readonly int _threads;

    public BatchScript(ScriptBlock block, PSCmdlet caller, int threads, Action<Action> postToPipeline)
    {
        (_block, _threads, _postToPipeline) = (block, threads, postToPipeline);
        _variables = PureScript.Capture(block, caller);
    }

    public bool RunsSideBySide => _variables is not null;

    /// <summary>The caller's variables that the block reads; null if it might read anything.</summary>
    public IDictionary? Variables => _variables;

    /// <summary>What the block emits for one image. Any error in it, terminating or not, fails that file.</summary>
    public IReadOnlyList<object> Run(Image image, Work work)
    {
        object[] output = [.. (RunsSideBySide ? RunHere(image, work) : RunOnPipelineThread(image, work.Cancellation))
            .OfType<PSObject>().Select(item => item.BaseObject)];
        foreach (WarningRecord warning in output.OfType<WarningRecord>())
        {
            work.Warn($"{WithoutName(warning.Message, image)}");
        }

        return output.OfType<ErrorRecord>().FirstOrDefault() is { } error ? throw error.Exception : output;
    }

    public void Dispose()
    {
        while (_idle.TryTake(out PowerShell? shell))
        {
            shell.Runspace.Dispose();
            shell.Dispose();
        }
    }

    /// <summary>The batch names the file again when it relays a message.</summary>
    private static string WithoutName(string message, Image image) =>
        message.Replace($"{image.SourcePath}: ", "", StringComparison.Ordinal);

    private T WithThreadLimit<T>(Func<T> run)
    {
        int? outer = EdgeSmoothingCommand.BatchThreads;
        EdgeSmoothingCommand.BatchThreads = _threads;
        try
        {
            return run();
        }
        finally
        {
            EdgeSmoothingCommand.BatchThreads = outer;
        }
    }

    private IEnumerable<PSObject> RunOnPipelineThread(Image image, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<IEnumerable<PSObject>>();
        _postToPipeline(() =>
        {
            try
            {
                result.SetResult(WithThreadLimit(() => _inCallerScope.Invoke(image, _block)));
            }
            catch (Exception exception) when (exception is ActionPreferenceStopException || !Errors.StopsPipeline(exception))
            {
                result.SetException((exception as IContainsErrorRecord)?.ErrorRecord?.Exception ?? exception);
            }
        });
        return result.Task.WaitAsync(cancellation).GetAwaiter().GetResult();
    }

    private List<PSObject> RunHere(Image image, Work work)
    {
        PowerShell shell = _idle.TryTake(out PowerShell? idle) ? idle : CreateShell();
        try
        {
            using CancellationTokenRegistration stop = work.Cancellation.Register(() => shell.BeginStop(null, null));
            work.Cancellation.ThrowIfCancellationRequested();
            List<PSObject> output =
                [.. WithThreadLimit(() => shell.Invoke(new[] { image })), .. shell.Streams.Error.Select(PSObject.AsPSObject)];
            work.Cancellation.ThrowIfCancellationRequested();

            shell.Streams.Verbose.ToList().ForEach(note => work.Note($"{WithoutName(note.Message, image)}"));
            output.AddRange(shell.Streams.Warning.Select(PSObject.AsPSObject));
            return output;
        }
        finally
        {
            shell.Streams.ClearStreams();
            _idle.Add(shell);
        }
    }

    /// <summary>
    /// A runspace with nothing in it but this module's cmdlets and the captured variables, so it opens at once.
    /// </summary>
    private PowerShell CreateShell()
    {
        var state = InitialSessionState.Create();
        state.LanguageMode = PSLanguageMode.FullLanguage;
        state.ThreadOptions = PSThreadOptions.UseCurrentThread;
        foreach (Type type in typeof(BatchScript).Assembly.GetExportedTypes())
        {
            if (type.GetCustomAttributes(typeof(CmdletAttribute), inherit: false) is [CmdletAttribute cmdlet])
            {
                state.Commands.Add(new SessionStateCmdletEntry($"{cmdlet.VerbName}-{cmdlet.NounName}", type, null));
            }
        }

        Runspace runspace = RunspaceFactory.CreateRunspace(state);
        runspace.Open();
        runspace.SessionStateProxy.SetVariable("VerbosePreference", ActionPreference.Continue);
        foreach ((string name, object? value) in _variables ?? [])
        {
            runspace.SessionStateProxy.SetVariable(name, value);
        }

        PowerShell shell = PowerShell.Create().AddScript($"process {{\n{_block}\n}}", useLocalScope: true);
        shell.Runspace = runspace;
        return shell;
    }
}
