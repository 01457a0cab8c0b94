using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public sealed class AtomicFileTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    private string Target => Path.Join(_folder.FullName, "a.png");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void While_writing_and_after_a_full_disk_the_old_file_is_whole()
    {
        File.WriteAllText(Target, "old");
        ImageException error = Assert.Throws<ImageException>(() => Write(Target, overwrite: true, stream =>
        {
            stream.Write(new byte[200_000]);
            Assert.Equal("old", File.ReadAllText(Target));
            throw new IOException("No space left on device");
        }, default));
        Assert.Equal((ImageError.WriteFailed, "No space left on device"), (error.Error, error.Message));
        Assert.Equal("old", File.ReadAllText(Assert.Single(_folder.GetFiles()).FullName));
    }

    [Fact]
    public void A_file_that_appears_meanwhile_is_not_replaced()
    {
        ImageException error = Assert.Throws<ImageException>(
            () => Write(Target, overwrite: false, _ => File.WriteAllText(Target, "theirs"), default));
        Assert.Equal(ImageError.DestinationExists, error.Error);
        Assert.Equal("theirs", File.ReadAllText(Assert.Single(_folder.GetFiles()).FullName));
    }

    [Fact]
    public void A_cancelled_write_leaves_nothing()
    {
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Write(Target, overwrite: false, _ => source.Cancel(), source.Token));
        Assert.Empty(_folder.GetFiles());
    }

    [Fact]
    public void The_longest_name_can_be_written()
    {
        string path = Path.Join(_folder.FullName, new string('n', 251) + ".png");
        Write(path, overwrite: false, stream => stream.WriteByte(7), default);
        Assert.Equal([7], File.ReadAllBytes(path));
    }

    [Fact]
    public void Replacing_keeps_a_link_and_a_private_mode()
    {
        if (!OperatingSystem.IsWindows())
        {
            File.WriteAllText(Target, "old");
            File.SetUnixFileMode(Target, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            FileSystemInfo link = File.CreateSymbolicLink(Path.Join(_folder.FullName, "link.png"), Target);
            Write(link.FullName, overwrite: true, stream => stream.Write("new"u8), default);
            Assert.Equal(("new", Target), (File.ReadAllText(Target), new FileInfo(link.FullName).LinkTarget));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Target));
        }
    }

    private static void Write(string path, bool overwrite, Action<Stream> write, CancellationToken cancellation) =>
        AtomicFile.Prepare(path, new Likeness(), write, new Work(1, cancellation: cancellation)).Commit(overwrite);
}
