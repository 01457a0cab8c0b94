using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// A file as it is now, to be compared with what a record says. It is read only if its stamp does not settle that.
/// </summary>
internal sealed class PresentFile
{
    private ulong? _hash;

    private PresentFile(string path, FileState state) => (Path, State) = (path, state);

    public string Path { get; }

    public string Name => System.IO.Path.GetFileName(Path);

    public FileState State { get; }

    public ulong Hash => _hash ??= ContentHash.OfFile(Path);

    /// <summary>Renaming a file counts as a change to it, and an output is recorded before it is renamed.</summary>
    public ulong OutputStamp => Digest(State.Id.Number, State.Length, State.Modified);

    private ulong SourceStamp => Digest(State.Id.Number, State.Length, State.Modified, State.Changed);

    public static PresentFile? At(string path) => FileState.Of(path) is { IsFolder: false } state ? new(path, state) : null;

    /// <summary>
    /// What stays the same when a file or folder is edited or renamed; 0 where the system does not tell. The device is left out
    /// on Unix, where it differs from mount to mount.
    /// </summary>
    public static ulong IdOf(FileState? state) => state is { Id: { Born: not 0 } id }
        ? Digest(id.Number, id.Born, OperatingSystem.IsWindows() ? id.Device : 0)
        : 0;

    public RecordedFile AsSource() => new(Name, State.Length, Hash, State.MayChangeUnseen ? 0 : SourceStamp) { Id = IdOf(State) };

    public bool HasStampOf(RecordedFile source) => source.Stamp == SourceStamp;

    public bool IsSource(RecordedFile source) => HasStampOf(source) || HasBytesOf(source);

    public bool IsOutput(RecordedFile output) => output.Stamp == OutputStamp || HasBytesOf(output);

    public bool HasBytesOf(RecordedFile file) => file.Size == State.Length && file.Hash == Hash;

    private static ulong Digest(params object[] numbers) =>
        ContentHash.OfText(string.Join(' ', numbers.Select(number => FormattableString.Invariant($"{number}"))));
}
