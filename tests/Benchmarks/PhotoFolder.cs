using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Benchmarks;

/// <summary>A temporary folder of noisy PNGs.</summary>
internal sealed class PhotoFolder : IDisposable
{
    /// <param name="perFolder">How many go into each subfolder; null for no subfolders.</param>
    public PhotoFolder(Image clean, int count, int? perFolder = null)
    {
        byte[] file = ImageFiles.Encode(clean.Noisy(Race.Sigma), new WriteOptions(ImageFormat.Png), new Work());
        for (int i = 0; i < count; i++)
        {
            string folder = Directory.CreateDirectory(System.IO.Path.Join(Path, $"{i / perFolder}")).FullName;
            File.WriteAllBytes(System.IO.Path.Join(folder, $"photo{i}.png"), file);
        }
    }

    public string Path { get; } = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
