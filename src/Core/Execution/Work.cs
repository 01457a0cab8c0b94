namespace EdgeSmoothing.Execution;

/// <summary>
/// What a computation may use and how it reports back: threads, cancellation, progress and messages.
/// Any thread may report; the owner polls <see cref="Progress"/> and receives messages through a callback.
/// </summary>
internal sealed class Work
{
    private const double Ticks = 1L << 40;

    private readonly StrongBox<long> _done;
    private readonly Action<WorkMessage>? _listener;
    private readonly double _share;

    public Work(int? threads = null, Action<WorkMessage>? listener = null, CancellationToken cancellation = default)
        : this(Math.Max(1, threads ?? Environment.ProcessorCount), listener, new StrongBox<long>(), 1, cancellation)
    {
    }

    private Work(int threads, Action<WorkMessage>? listener, StrongBox<long> done, double share, CancellationToken cancellation)
    {
        Threads = threads;
        Cancellation = cancellation;
        _listener = listener;
        _done = done;
        _share = share;
    }

    public int Threads { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>How much of the whole computation is done, from 0 to 1.</summary>
    public double Progress => Math.Min(1, Interlocked.Read(ref _done.Value) / Ticks);

    /// <summary>The same work, for a step that makes up <paramref name="share"/> of this one.</summary>
    public Work Part(double share) => new(Threads, _listener, _done, _share * share, Cancellation);

    public void Advance(double fraction) => Interlocked.Add(ref _done.Value, (long)(fraction * _share * Ticks));

    /// <summary>Says what was measured or chosen.</summary>
    public void Note(FormattableString text) => _listener?.Invoke(new(FormattableString.Invariant(text), IsWarning: false));

    /// <summary>Says that the result is not quite what was asked for.</summary>
    public void Warn(FormattableString text) => _listener?.Invoke(new(FormattableString.Invariant(text), IsWarning: true));
}

internal readonly record struct WorkMessage(string Text, bool IsWarning);
