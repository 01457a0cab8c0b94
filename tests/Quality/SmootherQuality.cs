using EdgeSmoothing.Filters.Global;
using EdgeSmoothing.Filters.Guided;
using EdgeSmoothing.Filters.Local;
using OpenCvSharp;
using static OpenCvSharp.XImgProc.CvXImgProc;

namespace EdgeSmoothing.Quality;

/// <summary>
/// How closely the guided and global smoothers agree with OpenCV's at the same settings, away from the borders.
/// </summary>
internal sealed class SmootherQuality : IQualitySuite
{
    private const int Rim = 40;

    public IEnumerable<Figure> Measure(DataSets data)
    {
        foreach ((string kind, Image[] photos) in new[] { ("grey", data.Set12[..6]), ("colour", data.Kodak[..6]) })
        {
            // Each photo guides a noisy copy of itself, or is filtered alone.
            Figure Agreement(string name, IFilter filter, Action<Mat, Mat, Mat> peer, bool guided, double? must = null)
            {
                double worst = photos.Min(photo =>
                {
                    Image input = guided ? photo.Noisy(15).Rounded() : photo;
                    using Mat guide = photo.ToMat();
                    Image theirs = OpenCv.Apply(input, (source, target) => peer(guide, source, target));
                    return Inside(input.Through(filter, guide: guided ? photo : null).Rounded()).Psnr(Inside(theirs));
                });
                return new($"{name}, {kind}: worst agreement", worst, "dB", must);
            }

            var guided = new GuidedFilter { Radius = 8, RangeSigma = 20 };
            yield return Agreement("Guided", guided, (g, s, t) => GuidedFilter(g, s, t, 8, 400), guided: false, 50);
            yield return Agreement("Guided, with a guide", guided, (g, s, t) => GuidedFilter(g, s, t, 8, 400), guided: true, 50);
            var joint = new BilateralFilter { Sigma = 3, RangeSigma = 25, Radius = 5 };
            yield return Agreement("Joint bilateral", joint, (g, s, t) => JointBilateralFilter(g, s, t, 11, 25, 3), true, 45);
            var wls = new WlsFilter { Lambda = 400, RangeSigma = 8 };
            yield return Agreement("WLS", wls, (g, s, t) => FastGlobalSmootherFilter(g, s, t, 400, 8), guided: true);
            yield return Agreement("L0", new L0Filter { Lambda = 0.02 }, (_, s, t) => L0Smooth(s, t), guided: false);
            yield return Agreement("L0, with OpenCV's picture mirrored", new L0Filter { Lambda = 0.02 }, MirroredL0, false);
            var rolling = new RollingGuidanceFilter { RangeSigma = 25 };
            yield return Agreement("Rolling guidance", rolling, (_, s, t) => RollingGuidanceFilter(s, t), guided: false);
            yield return Agreement("Rolling guidance, both from the Gaussian", rolling, RollFromGaussian, guided: false);
        }
    }

    /// <summary>OpenCV joins opposite borders. Those of a picture beside its mirror images are alike.</summary>
    private static void MirroredL0(Mat unused, Mat source, Mat target)
    {
        using Mat doubled = source.CopyMakeBorder(0, source.Height, 0, source.Width, BorderTypes.Reflect), smooth = new();
        L0Smooth(doubled, smooth);
        smooth[new Rect(default, source.Size())].CopyTo(target);
    }

    private static void RollFromGaussian(Mat unused, Mat source, Mat target)
    {
        Cv2.GaussianBlur(source, target, default, 3);
        for (int i = 1; i < 4; i++)
        {
            using Mat guide = target.Clone();
            JointBilateralFilter(guide, source, target, -1, 25, 3);
        }
    }

    private static Image Inside(Image image) =>
        new(image.Pixels.Crop(new(Rim, Rim, 0, image.Width - (2 * Rim), image.Height - (2 * Rim), 1)), image.Info);
}
