using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Benchmarks;

/// <summary>A temporary folder of noisy PNGs.</summary>
internal sealed class PhotoFolder : IDisposable
{
    public PhotoFolder(Image clean, int count)
    {
        byte[] file = ImageFiles.Encode(clean.Noisy(Race.Sigma), new WriteOptions(ImageFormat.Png), new Work());
        for (int i = 0; i < count; i++)
        {
            File.WriteAllBytes(System.IO.Path.Join(Path, $"photo{i}.png"), file);
        }
    }

    public string Path { get; } = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
