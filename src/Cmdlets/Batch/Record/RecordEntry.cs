using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A source or an output, as a batch knew it. docs/batch-record.md defines the fields; 0 stands for none.</summary>
internal sealed record RecordedFile(string Name, long Size, ulong Hash, ulong Stamp)
{
    /// <summary>Of a source: which file it was.</summary>
    public ulong Id { get; init; }

    /// <summary>Of an output: the hash of the file that it was about to replace.</summary>
    public ulong Replaces { get; init; }

    /// <summary>Of an output in place: the hash of its samples.</summary>
    public ulong Pixels { get; init; }
}

/// <summary>One line of a record: a source, and what a script made of it.</summary>
/// <param name="From">The source's folder, from the outputs' folder, with forward slashes.</param>
/// <param name="Naming">The options that decide the outputs' names.</param>
internal sealed record RecordEntry(
    DateTime Time, string From, RecordedFile Source, string Naming, ulong Script, RecordedFile[] Outputs)
{
    /// <summary>Which folder the source was in.</summary>
    public ulong Folder { get; init; }

    /// <summary>The cmdlets in the result's history, for people to read.</summary>
    public string Steps { get; init; } = "";

    /// <summary>Where the original is kept, from the outputs' folder; empty if it is not.</summary>
    public string Backup { get; init; } = "";

    public bool IsInPlace => From == ".";

    /// <summary>Null for a line that was cut short or is damaged.</summary>
    /// <param name="share">Gives one copy of the texts that most lines repeat.</param>
    public static RecordEntry? Parse(ReadOnlyMemory<byte> line, Func<string, string> share)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement entry = document.RootElement;
            RecordedFile[] outputs = [.. entry.GetProperty("outputs").EnumerateArray().Select(ReadFile)];
            return outputs.Length == 0 ? null : new(
                entry.GetProperty("time").GetDateTime(),
                share(Text(entry, "from")),
                ReadFile(entry.GetProperty("source")),
                share(Text(entry, "naming")),
                Number(entry, "script"),
                outputs)
            {
                Folder = Number(entry, "folder"),
                Steps = share(Text(entry, "steps")),
                Backup = Text(entry, "backup"),
            };
        }
        catch (Exception exception)
            when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
                or OverflowException)
        {
            return null;
        }
    }

    public void WriteLine(Stream output)
    {
        using (var json = new Utf8JsonWriter(output, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("time", Time);
            json.WriteString("from", From);
            Write(json, "folder", Folder);
            json.WritePropertyName("source");
            Write(json, Source);
            Write(json, "naming", Naming);
            Write(json, "script", Script);
            Write(json, "steps", Steps);
            Write(json, "backup", Backup);
            json.WriteStartArray("outputs");
            Array.ForEach(Outputs, file => Write(json, file));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    private static RecordedFile ReadFile(JsonElement file) =>
        new(Text(file, "name"), file.GetProperty("size").GetInt64(), Number(file, "hash"), Number(file, "stamp"))
        {
            Id = Number(file, "id"),
            Replaces = Number(file, "replaces"),
            Pixels = Number(file, "pixels"),
        };

    private static string Text(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) ? value.GetString() ?? "" : "";

    private static ulong Number(JsonElement parent, string name) =>
        Text(parent, name) is { Length: > 0 } digits
            ? ulong.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            : 0;

    private static void Write(Utf8JsonWriter json, RecordedFile file)
    {
        json.WriteStartObject();
        json.WriteString("name", file.Name);
        json.WriteNumber("size", file.Size);
        Write(json, "hash", file.Hash);
        Write(json, "stamp", file.Stamp);
        Write(json, "id", file.Id);
        Write(json, "replaces", file.Replaces);
        Write(json, "pixels", file.Pixels);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string name, ulong number) =>
        Write(json, name, number == 0 ? "" : number.ToString("x16", CultureInfo.InvariantCulture));

    private static void Write(Utf8JsonWriter json, string name, string text)
    {
        if (text.Length > 0)
        {
            json.WriteString(name, text);
        }
    }
}
