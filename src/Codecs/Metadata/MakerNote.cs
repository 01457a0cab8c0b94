namespace EdgeSmoothing.Codecs;

/// <summary>
/// A camera's private part of the EXIF data. Most makers fill it with offsets from the start of that data, in layouts of their
/// own, so it is garbled when it moves. It has to move on the way into or out of a TIFF.
/// </summary>
internal static class MakerNote
{
    public const string Name = "maker note";

    /// <summary>How the notes begin that count their offsets from themselves, and state their own byte order.</summary>
    private static readonly string[] Movable =
        ["Nikon\0\u0002", "FUJIFILM", "OLYMPUS\0", "OM SYSTEM\0", "Apple iOS\0", "PENTAX \0"];

    public static bool IsFixedIn(TagDirectory? tags) =>
        tags?[Tag.ExifDirectory]?.Child?.Text(Tag.MakerNote) is { Length: > 0 } note
        && !Movable.Any(start => note.StartsWith(start, StringComparison.Ordinal));

    public static TagDirectory WithoutFixed(TagDirectory tags) =>
        IsFixedIn(tags) && tags[Tag.ExifDirectory] is { Child: { } exif } pointer
        ? tags.With(pointer with { Child = exif.Where(id => id != Tag.MakerNote) })
        : tags;
}
