using System.Text;
using System.Text.Json;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// The files of one folder's record. Every writer appends to a log of its own and readers add all logs up, so shards need
/// no locks, which shared storage does badly. Not for several threads at once.
/// </summary>
/// <param name="outputs">The folder that the record is about.</param>
internal sealed class RecordLogs(string outputs)
{
    public const string FolderName = ".edgesmoothing";

    private const string Format = "EdgeSmoothing batch record";
    private const int Version = 1;

    /// <summary>A log changes from the one to the other when its writer is done.</summary>
    private const string Open = ".open", Closed = ".jsonl";

    /// <summary>An open log that has rested this long belongs to a run that was killed.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(1);

    private readonly string _folder = Path.Join(outputs, FolderName);

    /// <summary>How many bytes have been read of each log, by its name without the extension.</summary>
    private readonly Dictionary<string, long> _read = [];
    private string? _own;

    /// <summary>Whether the folder held no files before its record, so that none of them can be from version 1.0.</summary>
    public bool IsComplete { get; private set; }

    public bool HasWritten { get; private set; }

    /// <summary>Hands over every whole line that others have added since the last call.</summary>
    public void ReadNew(Action<ReadOnlyMemory<byte>> take)
    {
        // A log that has gone was closed or merged meanwhile, and its lines are now under another name.
        while (!List().All(log => TryRead(log, take)))
        {
        }
    }

    /// <param name="durable">Whether the line must also survive a power cut.</param>
    public void Append(RecordEntry entry, bool durable)
    {
        if (!Directory.Exists(_folder))
        {
            IsComplete = !Directory.EnumerateFiles(outputs).Any(path => !Path.GetFileName(path).StartsWith('.'));
            Folders.CreateHidden(_folder);
        }

        // After a failure the log may end in half a line, so the next entry starts a new one.
        string name = _own ?? NewName();
        (_own, _read[name]) = (null, long.MaxValue);
        using (FileStream log = BusyFiles.OpenToAppend(Path.Join(_folder, name + Open)))
        {
            using var lines = new MemoryStream();
            if (log.Length == 0)
            {
                Begin(log, lines);
            }

            entry.WriteLine(lines);
            lines.WriteTo(log);
            log.Flush(durable);
        }

        (_own, HasWritten) = (name, true);
    }

    public void Close()
    {
        if (_own is not null)
        {
            BusyFiles.Move(Path.Join(_folder, _own + Open), Path.Join(_folder, _own + Closed), overwrite: false);
            _own = null;
        }
    }

    /// <summary>The logs that nobody will add to.</summary>
    public FileInfo[] Finished() =>
        [.. List().Where(log => log.Extension == Closed || DateTime.UtcNow - log.LastWriteTimeUtc > Abandoned)];

    /// <summary>
    /// Puts one log in the place of several. Until it is whole they stay, and a line that is read twice does no harm.
    /// </summary>
    public void Merge(FileInfo[] logs, IEnumerable<RecordEntry> entries)
    {
        AtomicFile.Prepare(Path.Join(_folder, NewName() + Closed), new Likeness(), Write, new Work(1)).Commit(overwrite: false);
        Array.ForEach(logs, log => AtomicFile.TryDelete(log.FullName));

        void Write(Stream log)
        {
            using var lines = new MemoryStream();
            Begin((FileStream)log, lines);
            foreach (RecordEntry entry in entries)
            {
                entry.WriteLine(lines);
                lines.WriteTo(log);
                lines.SetLength(0);
            }
        }
    }

    private static string NewName() => Guid.NewGuid().ToString("N");

    private FileInfo[] List() =>
        Directory.Exists(_folder)
            ? [.. new DirectoryInfo(_folder).EnumerateFiles().Where(log => log.Extension is Open or Closed)]
            : [];

    private void Begin(FileStream log, Stream lines)
    {
        lines.Write(Encoding.UTF8.GetBytes(
            $$"""{"format":"{{Format}}","version":{{Version}},"complete":{{(IsComplete ? "true" : "false")}}}""" + "\n"));
        if (!OperatingSystem.IsWindows())
        {
            // The folder decides who may look. Whoever else runs the batch has to read this.
            UnixAccess.TrySetMode(log.SafeFileHandle, UnixAccess.OwnerOnly | UnixAccess.ReadableByAll);
        }
    }

    private bool TryRead(FileInfo log, Action<ReadOnlyMemory<byte>> take)
    {
        string name = Path.GetFileNameWithoutExtension(log.Name);
        long done = _read.GetValueOrDefault(name);
        try
        {
            if (done == long.MaxValue || log.Length <= done)
            {
                return true;
            }

            using var stream =
                new FileStream(log.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            stream.Position = done;
            foreach (ReadOnlyMemory<byte> line in WholeLines(stream))
            {
                if (done > 0 || !ReadHeader(line, log.FullName))
                {
                    take(line);
                }

                _read[name] = done += line.Length + 1;
            }

            return true;
        }
        catch (FileNotFoundException)
        {
            // A link that leads nowhere would never come back.
            return log.LinkTarget is not null;
        }
    }

    /// <summary>Each is valid until the next is asked for.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> WholeLines(Stream stream)
    {
        var buffer = new byte[1 << 14];
        for (int filled = 0, count; (count = stream.Read(buffer, filled, buffer.Length - filled)) > 0;)
        {
            (int start, filled) = (0, filled + count);
            for (int end; (end = Array.IndexOf(buffer, (byte)'\n', start, filled - start)) >= 0; start = end + 1)
            {
                yield return buffer.AsMemory(start, end - start);
            }

            Array.Copy(buffer, start, buffer, 0, filled -= start);
            Array.Resize(ref buffer, filled == buffer.Length ? 2 * filled : buffer.Length);
        }
    }

    private bool ReadHeader(ReadOnlyMemory<byte> line, string path)
    {
        try
        {
            using var header = JsonDocument.Parse(line);
            if (header.RootElement.GetProperty("version").GetInt32() > Version)
            {
                throw new ImageException(
                    ImageError.UnsupportedFormat, $"the record '{path}' was written by a newer EdgeSmoothing. Update this one");
            }

            IsComplete |= header.RootElement.TryGetProperty("complete", out JsonElement complete) && complete.GetBoolean();
            return true;
        }
        catch (Exception exception)
            when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return false;
        }
    }
}
