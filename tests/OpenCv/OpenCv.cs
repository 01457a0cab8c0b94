using System.Runtime.InteropServices;
using OpenCvSharp;

namespace EdgeSmoothing.Testing;

/// <summary>Moves images to the peer and back.</summary>
internal static class OpenCv
{
    /// <summary>With its default 7×7 patches in a 21×21 window.</summary>
    public static void NlMeans(Mat source, Mat target, float h)
    {
        if (source.Channels() == 1)
        {
            Cv2.FastNlMeansDenoising(source, target, h);
        }
        else
        {
            Cv2.FastNlMeansDenoisingColored(source, target, h, h);
        }
    }

    /// <param name="depth">Such as <see cref="MatType.CV_8U"/>.</param>
    public static Mat ToMat(this Image image, int depth = MatType.CV_8U)
    {
        Mat[] planes = [.. Enumerable.Range(0, image.Channels).Reverse().Select(channel =>
        {
            var plane = new Mat(image.Height, image.Width, MatType.CV_32FC1);
            Marshal.Copy(image.GetPlane(channel), 0, plane.Data, image.Width * image.Height);
            return plane;
        })];
        var merged = new Mat();
        Cv2.Merge(planes, merged);
        merged.ConvertTo(merged, MatType.MakeType(depth, image.Channels));
        Array.ForEach(planes, plane => plane.Dispose());
        return merged;
    }

    public static Image Apply(Image image, Action<Mat, Mat> filter, int depth = MatType.CV_8U)
    {
        using Mat source = image.ToMat(depth), target = new(), floats = new();
        filter(source, target);
        target.ConvertTo(floats, MatType.MakeType(MatType.CV_32F, image.Channels));
        var samples = new float[image.Width * image.Height * image.Channels];
        Marshal.Copy(floats.Data, samples, 0, samples.Length);
        return Pictures.Draw(
            image.Width, image.Height,
            (x, y, _, c) => samples[(((y * image.Width) + x + 1) * image.Channels) - 1 - c], image.Channels);
    }
}
