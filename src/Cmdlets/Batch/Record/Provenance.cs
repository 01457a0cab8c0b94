using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Whose a file in the destination is, as seen from one source.</summary>
internal enum Claimant
{
    /// <summary>No batch is known to have written it, or it was edited since.</summary>
    Unknown,

    /// <summary>It was made from this very file, as it is or as it was before an edit.</summary>
    ThisFile,

    /// <summary>It was made from a file of this name in this folder, which this one has replaced.</summary>
    ThisName,

    /// <summary>It was made from a file of this path in another folder, such as a card that was mounted here before.</summary>
    ThisPath,
    AnotherSource,
}

/// <summary>Answers, from a folder's record, what has become of one source.</summary>
internal sealed class Provenance(PresentFile source, FolderRecord record, Recipe recipe)
{
    /// <summary>How many of a folder's other files are compared to see whether it is one that has moved.</summary>
    private const int MostWitnesses = 16;

    private readonly string _sourceFolder = RealPath.Of(Path.GetDirectoryName(source.Path) ?? "");

    public PresentFile Source => source;

    public FolderRecord Record => record;

    private string From => Relative(_sourceFolder);

    private ulong FolderId => PresentFile.IdOf(FileState.Of(_sourceFolder));

    public string Relative(string path) => Path.GetRelativePath(record.Folder, path).Replace(Path.DirectorySeparatorChar, '/');

    public string Resolve(string relative) => Folders.Join(record.Folder, relative);

    public RecordEntry NewEntry(RecordedFile[] outputs) =>
        new(DateTime.UtcNow, From, source.AsSource(), recipe.Naming, recipe.Script, outputs) { Folder = FolderId };

    /// <summary>For a run in place: the entry that has this source as its output, under this name or an earlier one.</summary>
    public RecordEntry? FindAsResult() =>
        record.ForOutput(source.Name).FirstOrDefault(entry => source.IsOutput(OutputIn(entry, source.Name)))
        ?? record.ForResult(source.Hash);

    /// <summary>The entry that shows the source, as it is now, to be finished.</summary>
    /// <param name="expected">The names that a first output has unless the script renames it.</param>
    public RecordEntry? FindFinished(string[] expected) => record.ForSource(source.Name).FirstOrDefault(entry =>
        entry.Naming == recipe.Naming
        && (entry.Script == recipe.Script || expected.Contains(entry.Outputs[0].Name, Places.NameComparer))
        && source.IsSource(entry.Source) && entry.Outputs.All(HasLanded));

    /// <summary>After a tree has moved, notes the new stamps so that the next run need not read the files.</summary>
    public void Renew(RecordEntry entry)
    {
        RecordedFile[] outputs = [.. entry.Outputs.Select(output =>
            output.Stamp != 0 && Present(output) is { } file && file.IsOutput(output)
                ? output with { Stamp = file.OutputStamp }
                : output)];
        bool isGone = entry.Outputs.Any(output => entry.IsInPlace && Places.NameComparer.Equals(output.Name, entry.Source.Name));
        if ((outputs.SequenceEqual(entry.Outputs) && (isGone || source.HasStampOf(entry.Source))) || !MayHaveMovedHere(entry))
        {
            return;
        }

        try
        {
            record.Add(entry with
            {
                Time = DateTime.UtcNow,
                From = From,
                Folder = FolderId,
                Source = isGone || !source.IsSource(entry.Source) ? entry.Source : source.AsSource(),
                Outputs = outputs,
            });
        }
        catch (ImageException)
        {
            // The file is finished all the same, also in a folder that has become read-only.
        }
    }

    /// <summary>Also returns the source that the file was made from, if it is known.</summary>
    public (Claimant Claimant, string? Source) WhoseIs(PresentFile file)
    {
        RecordEntry[] named = record.ForOutput(file.Name);
        RecordEntry[] makers = [.. named.Where(entry => file.HasBytesOf(OutputIn(entry, file.Name)))];
        if (named.Length == 0)
        {
            return (Claimant.Unknown, null);
        }

        (RecordEntry maker, Claimant claimant) =
            (makers.Length > 0 ? makers : named[..1]).Select(entry => (entry, Kin(entry))).MinBy(pair => pair.Item2);
        bool edited = makers.Length == 0 && claimant is (Claimant.ThisFile or Claimant.ThisName);
        return (edited ? Claimant.Unknown : claimant, Path.Join(Resolve(maker.From), maker.Source.Name));
    }

    private static RecordedFile OutputIn(RecordEntry entry, string name) =>
        entry.Outputs.First(output => Places.NameComparer.Equals(output.Name, name));

    private PresentFile? Present(RecordedFile output) => PresentFile.At(Path.Join(record.Folder, output.Name));

    /// <summary>
    /// Whether the output got its name. If someone has edited it since, it is still finished, and is left alone.
    /// </summary>
    private bool HasLanded(RecordedFile output) => Present(output) is { } file
        && (file.IsOutput(output) || (file.Hash != output.Replaces
            && !record.ForOutput(output.Name).Any(other => file.IsOutput(OutputIn(other, output.Name)))));

    private Claimant Kin(RecordEntry entry) =>
        !Places.NameComparer.Equals(entry.Source.Name, source.Name) ? Claimant.AnotherSource
        : source.IsSource(entry.Source) || (entry.Source.Id != 0 && entry.Source.Id == PresentFile.IdOf(source.State))
            ? Claimant.ThisFile
        : IsSameFolder(entry) ? Claimant.ThisName
        : entry.From == From ? Claimant.ThisPath
        : Claimant.AnotherSource;

    private bool IsSameFolder(RecordEntry entry)
    {
        ulong id = FolderId;
        if (id != 0 && entry.Folder == id)
        {
            return true;
        }

        // Identities say nothing where the system has none, or when the outputs have been copied along with the sources.
        bool copied = Present(entry.Outputs[0]) is { } file && file.OutputStamp != entry.Outputs[0].Stamp
            && file.HasBytesOf(entry.Outputs[0]);
        return (entry.From == From && (id == 0 || entry.Folder == 0 || copied))
            || (MayHaveMovedHere(entry)
                && record.Vouched.GetOrAdd((entry.From, entry.Folder, _sourceFolder), _ => HasWitness(entry)));
    }

    private bool MayHaveMovedHere(RecordEntry entry) => entry.From == From || !Directory.Exists(Resolve(entry.From));

    /// <summary>Whether another file that came from the entry's folder is here, unchanged.</summary>
    private bool HasWitness(RecordEntry entry) =>
        record.Where(other => (other.From, other.Folder) == (entry.From, entry.Folder), MostWitnesses)
            .Any(other => PresentFile.At(Path.Join(_sourceFolder, other.Source.Name))?.IsSource(other.Source) == true);
}
