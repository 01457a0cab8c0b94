using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>What a rerun does about a file that an earlier one may have done.</summary>
internal abstract record Resumption
{
    private const string ScriptChanged =
        "Some files were done with another script block or other options, and are skipped. -Force does them again.";

    private const string NeverTwice =
        "Some files were already cleaned in place, and are never cleaned twice, even with another script block. "
        + "-Force does those again that have a backup, from the backup.";

    public static Resumption Of(BatchItem item, Provenance past, BatchSettings settings, BatchPlan plan)
    {
        if (settings.InPlace && past.FindAsResult() is { } result)
        {
            return OfResult(item, result, past, settings);
        }

        if (settings.Force)
        {
            return new Start();
        }

        if (past.FindFinished(item.Expected) is { } entry && !IsOwnSource(entry, past))
        {
            past.Renew(entry);
            return new Skip(entry.Outputs[0].Name, entry.Script == settings.Recipe.Script ? null : ScriptChanged);
        }

        return FindByTime(item, past, settings, plan) is { } name ? new Skip(name) : new Start();
    }

    /// <summary>For a file that turns out, once decoded, to be a result whose tags were edited.</summary>
    public static Skip OfEditedResult(RecordEntry entry, Provenance past, BatchSettings settings) =>
        new(past.Source.Name, settings.Force || (entry.IsInPlace && entry.Script != settings.Recipe.Script) ? NeverTwice : null);

    /// <summary>An original that is in its place again, as after restoring a backup, is to be done again.</summary>
    private static bool IsOwnSource(RecordEntry entry, Provenance past) =>
        entry.IsInPlace && entry.Outputs.Any(output => Places.NameComparer.Equals(output.Name, past.Source.Name));

    private static Resumption OfResult(BatchItem item, RecordEntry entry, Provenance past, BatchSettings settings)
    {
        bool ownName = Places.NameComparer.Equals(entry.Source.Name, past.Source.Name);
        if (entry.IsInPlace && !ownName && entry.Outputs.Any(output => Places.NameComparer.Equals(output.Name, past.Source.Name)))
        {
            return new PassOver();
        }

        bool changed = entry.Script != settings.Recipe.Script;
        if (past.Source.IsSource(entry.Source) || entry.Outputs[0].Hash == entry.Source.Hash)
        {
            // It was left or copied as it was, so it is still an original.
            bool finished = entry.IsInPlace && entry.Naming == settings.Recipe.Naming;
            return !finished ? OfOriginal(item, past, settings)
                : settings.Force ? new Start()
                : new Skip(past.Source.Name, changed ? ScriptChanged : null);
        }

        if (settings.Force && ownName && entry.Backup.Length > 0 && entry.Naming == settings.Recipe.Naming
            && PresentFile.At(past.Resolve(entry.Backup)) is { } original && original.HasBytesOf(entry.Source))
        {
            return new Start(entry);
        }

        past.Renew(entry);
        return OfEditedResult(entry, past, settings);
    }

    private static Resumption OfOriginal(BatchItem item, Provenance past, BatchSettings settings) =>
        !settings.Force && past.FindFinished(item.Expected) is { IsInPlace: true } entry
            ? new Skip(entry.Outputs[0].Name, entry.Script == settings.Recipe.Script ? null : ScriptChanged)
            : new Start();

    /// <summary>Version 1.0 kept no record, and took an output for finished if it was no older than its source.</summary>
    private static string? FindByTime(BatchItem item, Provenance past, BatchSettings settings, BatchPlan plan) =>
        past.Record.IsComplete || (settings.InPlace && settings.Target.Suffix.Length == 0)
            ? null
            : item.Expected.FirstOrDefault(name => past.Record.ForOutput(name).Length == 0
                && PresentFile.At(Path.Join(past.Record.Folder, name)) is { } output
                && output.State.Modified / TimeSpan.NanosecondsPerTick >= past.Source.State.Modified / TimeSpan.NanosecondsPerTick
                && (settings.InPlace || !plan.IsProtected(output.Path)));

    /// <param name="Earlier">If the file is to be done again from its backup, the entry that names that.</param>
    internal sealed record Start(RecordEntry? Earlier = null) : Resumption;

    /// <param name="Output">The name of its first output.</param>
    /// <param name="Notice">A warning to give once for the whole run.</param>
    internal sealed record Skip(string Output, string? Notice = null) : Resumption;

    /// <summary>It is a result that lies beside its source, and no file of the batch.</summary>
    internal sealed record PassOver : Resumption;
}
