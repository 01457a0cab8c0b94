using System.Collections;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Turns whatever a user passes as an image into <see cref="Image"/>s, measurements, and the full paths of files.
/// </summary>
internal sealed class ImageSources(PSCmdlet cmdlet)
{
    private static readonly string[] LiteralProperties = ["PSPath", "LiteralPath", "FullName"];

    /// <summary>Whether a folder that is given by name stands for the image files in it.</summary>
    public bool OpensFolders { get; init; }

    /// <summary>Whether an error has been written.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>
    /// The full path for a literal one that may be relative to PowerShell's location, on a PSDrive, or under ~.
    /// </summary>
    public static string FullPath(PSCmdlet cmdlet, string path)
    {
        try
        {
            string full = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            return provider.Name == "FileSystem"
                ? full
                : throw new ImageException(
                    ImageError.NotAFile, $"it belongs to the {provider.Name} provider, not to the file system");
        }
        catch (Exception exception) when (exception is SessionStateException or ArgumentException or ProviderInvocationException)
        {
            throw new ImageException(ImageError.PathNotFound, exception.Message.TrimEnd('.'), exception);
        }
    }

    public static bool IsDeserialized(PSObject item, Type type) => item.TypeNames.Contains("Deserialized." + type.FullName);

    /// <summary>
    /// The error for an image, a decomposition or a measurement that has been serialised; null for anything else.
    /// </summary>
    public static ImageException? FindLostPixels(PSObject item) =>
        new[] { typeof(Image), typeof(ImageDecomposition), typeof(NoiseMeasurement) }.Any(type => IsDeserialized(item, type))
            ? new ImageException(
                ImageError.InvalidInput,
                "the image has no pixels, because it came through a job, remoting or CLIXML. "
                + "Export it there and pass the path, or use ForEach-Object -Parallel")
            : null;

    /// <summary>Writes an error and yields nothing for an input that names no image.</summary>
    public IEnumerable<object> Expand(object? input)
    {
        object? value = input is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : input;
        if (value is IList list)
        {
            return list.Cast<object?>().SelectMany(Expand);
        }

        try
        {
            return value switch
            {
                Image or NoiseMeasurement => [value],
                ImageDecomposition decomposition => decomposition.Parts,
                DirectoryInfo folder => SkipFolder(folder.FullName),
                FileInfo file => [file.FullName],
                Literal literal => Find(literal.Path, wildcards: false),
                string { Length: > 0 } path => Find(path, wildcards: true),
                null or string => throw new ImageException(ImageError.InvalidInput, "the path is empty"),
                _ => FromProperties(PSObject.AsPSObject(value)),
            };
        }
        catch (ImageException exception)
        {
            HasFailed = true;
            cmdlet.WriteError(Errors.ForItem("read", input?.ToString() ?? "", exception, exception.Error));
            return [];
        }
    }

    /// <summary>The matches whose names are not valid UTF-8. PowerShell leaves them out, and they deserve an error.</summary>
    private static IEnumerable<string> Unspeakable(string pattern)
    {
        var name = new WildcardPattern(Path.GetFileName(pattern), WildcardOptions.IgnoreCase);
        return Path.GetDirectoryName(pattern) is { } folder && Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder, "*\uFFFD*", new EnumerationOptions())
                .Where(path => name.IsMatch(Path.GetFileName(path)))
            : [];
    }

    private string[] FromProperties(PSObject item)
    {
        if (FindLostPixels(item) is { } problem)
        {
            throw problem;
        }

        if (BatchResult.PathsIn(item) is ({ } source, var output))
        {
            return output is null ? SkipFailure(source) : Find(output, wildcards: false);
        }

        if (LiteralProperties.Select(name => item.Properties[name]?.Value?.ToString())
            .FirstOrDefault(path => path?.Length > 0) is { } literal)
        {
            return Find(literal, wildcards: false);
        }

        return item.Properties["Path"]?.Value?.ToString() is { Length: > 0 } pattern
            ? Find(pattern, wildcards: true)
            : throw new ImageException(ImageError.InvalidInput, $"a {item.TypeNames[0]} is not an image, a file or a path");
    }

    private string[] Find(string path, bool wildcards)
    {
        string full = FullPath(cmdlet, path);
        if (File.Exists(full))
        {
            return [full];
        }

        if (Directory.Exists(full) && OpensFolders)
        {
            Folder folder = FolderWalk.List(full, (_, _) => false).First();
            var choice = new FileChoice([], []);
            return folder.Files.Where(name => choice.Takes(folder, name)).Select(name => Path.Join(full, name))
                .ToArray() is { Length: > 0 } files
                ? files
                : throw new ImageException(
                    ImageError.PathNotFound, folder.Failure?.Message.TrimEnd('.') ?? "the folder holds no images");
        }

        if (Directory.Exists(full))
        {
            throw new ImageException(ImageError.NotAFile, $"it is a folder. For the files in it, use '{Path.Join(path, "*")}'");
        }

        // Brackets are common in file names. Alone they never make a pattern, so a missing a[1].png cannot open a1.png.
        bool pattern = wildcards && path.AsSpan().ContainsAny('*', '?');
        string[] matches = pattern ? Match(path) : [];
        if (pattern && matches.Length == 0)
        {
            matches = Match(path.Replace("[", "`[", StringComparison.Ordinal).Replace("]", "`]", StringComparison.Ordinal));
        }

        return matches.Length > 0 ? matches
            : throw (pattern ? new ImageException(ImageError.PathNotFound, "no file matches the pattern")
                : Problems.Missing(path));
    }

    private string[] Match(string pattern)
    {
        try
        {
            IEnumerable<string> found = cmdlet.GetResolvedProviderPathFromPSPath(pattern, out _).Where(File.Exists);
            return [.. found.Union(Unspeakable(FullPath(cmdlet, pattern))).Order(StringComparer.Ordinal)];
        }
        catch (Exception exception)
            when (exception is SessionStateException or WildcardPatternException or ProviderInvocationException)
        {
            return [];
        }
    }

    private string[] SkipFolder(string path)
    {
        cmdlet.WriteVerbose($"{path}: Skipped, because it is a folder.");
        return [];
    }

    private string[] SkipFailure(string source)
    {
        cmdlet.WriteWarning($"{source}: Skipped, because it failed in its batch and has no output.");
        return [];
    }

    /// <summary>A path in which no character is a wildcard.</summary>
    internal sealed record Literal(string Path)
    {
        public override string ToString() => Path;
    }
}
