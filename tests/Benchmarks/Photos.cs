using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>Real photos, laid side by side to make any size. OpenCV writes the files.</summary>
internal sealed class Photos(string data)
{
    public const double Sigma = 25;

    /// <summary>The Kodak photos, with white noise added.</summary>
    public Mat Noisy(int width, int height, bool grey = false, int first = 0)
    {
        using Mat clean = Mosaic("kodak", "*.png", width, height, grey, first);
        using Mat noise = new(height, width, MatType.CV_16SC(clean.Channels()));
        var noisy = new Mat();
        Cv2.Randn(noise, Scalar.All(0), Scalar.All(Sigma));
        Cv2.Add(clean, noise, noisy, dtype: clean.Type().Value);
        return noisy;
    }

    /// <summary>High-ISO shots, with the noise that they have.</summary>
    public Mat Shot(int width, int height, int first = 0) => Mosaic("camera", "*_real.*", width, height, grey: false, first);

    private Mat Mosaic(string set, string pattern, int width, int height, bool grey, int next)
    {
        // Whole blocks of the JPEGs among them.
        const int Side = 496;
        string[] files = [.. Directory.GetFiles(Path.Join(data, set), pattern).Order(StringComparer.Ordinal)];
        var mosaic = new Mat(height, width, grey ? MatType.CV_8UC1 : MatType.CV_8UC3);
        int side = Math.Max(width, height) <= 500 ? 500 : Side;
        for (int y = 0; y < height; y += side)
        {
            for (int x = 0; x < width; x += side)
            {
                var size = new Size(Math.Min(side, width - x), Math.Min(side, height - y));
                using Mat photo = Cv2.ImRead(files[next++ % files.Length], grey ? ImreadModes.Grayscale : ImreadModes.Color);
                photo[new Rect(default, size)].CopyTo(mosaic[new Rect(new(x, y), size)]);
            }
        }

        return mosaic;
    }
}

/// <summary>A temporary folder of pictures.</summary>
internal sealed class PhotoFolder : IDisposable
{
    /// <param name="perFolder">How many go into each subfolder; null for no subfolders.</param>
    public PhotoFolder(int count, Func<int, Mat> make, string extension = ".png", int? perFolder = null)
    {
        const int Different = 24;
        byte[][] files = [.. Enumerable.Range(0, Math.Min(count, Different)).Select(i =>
        {
            using Mat photo = make(i);
            return photo.ToBytes(extension);
        })];
        for (int i = 0; i < count; i++)
        {
            string folder = Directory.CreateDirectory(System.IO.Path.Join(Path, $"{i / perFolder}")).FullName;
            File.WriteAllBytes(System.IO.Path.Join(folder, $"photo{i}{extension}"), files[i % files.Length]);
        }
    }

    public string Path { get; } = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
