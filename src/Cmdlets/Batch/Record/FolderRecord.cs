using System.Collections.Concurrent;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// What batches have written into one folder. An entry is made before its outputs get their names, so it says what may be
/// there: a file counts as an entry's only if it has the bytes that the entry gives. Safe for several threads.
/// </summary>
internal sealed class FolderRecord(string folder)
{
    /// <summary>More logs than this are merged, and so are logs in which most lines have been superseded.</summary>
    private const int MostLogs = 16;

    private readonly object _gate = new();
    private readonly RecordLogs _logs = new(folder);
    private readonly Dictionary<string, RecordEntry[]> _bySource = new(Places.NameComparer), _byOutput = new(Places.NameComparer);
    private readonly Dictionary<ulong, RecordEntry> _byResult = [];
    private readonly Dictionary<string, string> _texts = [];
    private int _lines;

    public string Folder => folder;

    public Leftovers Leftovers { get; } = new(folder);

    /// <inheritdoc cref="RecordLogs.IsComplete"/>
    public bool IsComplete => _logs.IsComplete;

    /// <summary>For each recorded source folder that was in doubt, whether a present one has proved to be it.</summary>
    public ConcurrentDictionary<(string From, ulong Id, string Present), bool> Vouched { get; } = [];

    /// <summary>Reads what is new in the logs, also from other shards.</summary>
    public void Refresh()
    {
        lock (_gate)
        {
            _logs.ReadNew(line => Index(RecordEntry.Parse(line, text => _texts.TryAdd(text, text) ? text : _texts[text])));
        }
    }

    /// <summary>Newest first.</summary>
    public RecordEntry[] ForSource(string name) => Locked(() => _bySource.GetValueOrDefault(name, []));

    /// <summary>Newest first.</summary>
    public RecordEntry[] ForOutput(string name) => Locked(() => _byOutput.GetValueOrDefault(name, []));

    /// <summary>An entry that changed its source into a file with this hash, of its bytes or of its samples.</summary>
    public RecordEntry? ForResult(ulong hash) => Locked(() => _byResult.GetValueOrDefault(hash));

    public RecordEntry[] Where(Func<RecordEntry, bool> wanted, int most) =>
        Locked(() => _bySource.Values.SelectMany(entries => entries).Where(wanted).Take(most).ToArray());

    public void Add(RecordEntry entry)
    {
        lock (_gate)
        {
            try
            {
                // In place, a lost line would have a file cleaned twice. Elsewhere it would only be done again.
                _logs.Append(entry, durable: entry.IsInPlace);
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                throw new ImageException(
                    ImageError.WriteFailed, $"the record in '{folder}' cannot be written ({exception.Message.TrimEnd('.')})");
            }

            Index(entry);
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            try
            {
                _logs.Close();

                // Listed before they are read, so that no line is deleted unseen.
                FileInfo[] finished = _logs.HasWritten ? _logs.Finished() : [];
                if (finished.Length > MostLogs || (finished.Length > 1 && _lines > 2 * _bySource.Count))
                {
                    Refresh();
                    _logs.Merge(finished, _bySource.Values.SelectMany(StillTrue));
                }
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ImageException)
            {
                // This only tidies. Every log counts as it is.
            }
        }
    }

    private static void Insert(Dictionary<string, RecordEntry[]> index, string name, RecordEntry entry) =>
        index[name] = index.TryGetValue(name, out RecordEntry[]? others)
            ? [.. others.Prepend(entry).OrderByDescending(other => other.Time)]
            : [entry];

    private T Locked<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }

    private void Index(RecordEntry? entry)
    {
        // A name from a log must not lead out of the folder.
        if (entry is null || entry.Outputs.Append(entry.Source).Any(file => Path.GetFileName(file.Name) != file.Name))
        {
            return;
        }

        _lines++;
        Insert(_bySource, entry.Source.Name, entry);
        foreach (RecordedFile output in entry.Outputs)
        {
            Insert(_byOutput, output.Name, entry);
            if (output.Hash != entry.Source.Hash)
            {
                _byResult[output.Hash] = _byResult[output.Pixels == 0 ? output.Hash : output.Pixels] = entry;
            }
        }
    }

    /// <summary>
    /// Of one source's entries: the newest, those whose outputs are still there, and all results in place, which may have been
    /// renamed.
    /// </summary>
    private IEnumerable<RecordEntry> StillTrue(RecordEntry[] entries) => entries
        .DistinctBy(entry => (entry.Naming, string.Join('/', entry.Outputs.Select(output => $"{output.Name}/{output.Hash}"))))
        .Where((entry, i) => i == 0 || entry.IsInPlace
            || entry.Outputs.Any(output => PresentFile.At(Path.Join(folder, output.Name))?.IsOutput(output) == true));
}
