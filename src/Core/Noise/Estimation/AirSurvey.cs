namespace EdgeSmoothing.Noise;

/// <summary>
/// The blocks of a magnitude image that hold only the air around a body. There the samples are Rayleigh's: never negative,
/// hardly ever 0, and with a deviation of 0.523 times their mean and a skew of 0.63, whatever the strength of the noise.
/// </summary>
internal sealed class AirSurvey
{
    private const int Side = 8, Area = Side * Side;

    /// <summary>√(4/π − 1), and the skew as 64 samples show it on average.</summary>
    private const double Spread = 0.5227, Skew = 0.57;

    /// <summary>How far each varies from block to block, and how far the median of many may lie from it in a real scan.</summary>
    private const double SpreadScatter = 0.05, SpreadTolerance = 0.03, SkewScatter = 0.3, SkewTolerance = 0.15;

    /// <summary>
    /// A block is a candidate if neither its mean nor its deviation is this many times what its noise would give air.
    /// </summary>
    private const double Slack = 1.35;

    /// <summary>The darkest sample of air is this many times its usual value once in ten million images.</summary>
    private const double DarkestSlack = 4;

    private const int MostBlocks = 8192, FewestBlocks = 6;
    private const double LeastShare = 0.02;

    private readonly List<(float Spread, float Skew, float Sigma)> _air = [];
    private readonly int _seen;

    /// <param name="shown">The noise that the samples show.</param>
    [MethodImpl(Jit.Hot)]
    public AirSurvey(Raster image, NoiseMap shown)
    {
        Extent blocks = new(image.Width / Side, image.Height / Side, image.Depth);
        for (long i = 0, step = (blocks.Count / MostBlocks) | 1; i < blocks.Count; i += step)
        {
            (long row, long x) = Math.DivRem(i, blocks.X);
            var block = new Tile((int)x * Side, (int)(row % blocks.Y) * Side, (int)(row / blocks.Y), Side, Side, 1);
            (double mean, double deviation, double skew, int zeros) = Read(image, block);
            if (deviation == 0 || image.AnyPixel(block, hidden: true))
            {
                continue;
            }

            _seen++;
            double limit = Slack * shown.Within(block, 0).Sigma;
            if (zeros <= Area / 8 && mean > 0 && mean * Spread < limit && deviation < limit)
            {
                _air.Add(((float)(deviation / mean), (float)skew, (float)(mean / RicianNoise.AirMean)));
            }
        }
    }

    /// <summary>Whether there are enough candidates, and they have the shape of air.</summary>
    /// <param name="darkest">The image's darkest sample, in levels above 0. Of n samples of air, one is about σ·√(2/n).</param>
    public bool FoundAir(double darkest) => _air.Count >= Math.Max(FewestBlocks, LeastShare * _seen)
        && darkest < DarkestSlack * Statistics.Median([.. _air.Select(air => air.Sigma)]) * Math.Sqrt(2.0 / (_air.Count * Area))
        && IsNear(Statistics.Median([.. _air.Select(air => air.Spread)]) - Spread, SpreadTolerance, SpreadScatter)
        && IsNear(Statistics.Median([.. _air.Select(air => air.Skew)]) - Skew, SkewTolerance, SkewScatter);

    /// <summary>The mean and the deviation are in levels above a sample of 0.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double Mean, double Deviation, double Skew, int Zeros) Read(Raster image, Tile block)
    {
        (double first, double sum, double squares, double cubes, int zeros) =
            (image.Row(0, block.Y, block.Z)[block.X], 0, 0, 0, 0);
        for (int y = 0; y < Side; y++)
        {
            foreach (float sample in image.Row(0, block.Y + y, block.Z).Slice(block.X, Side))
            {
                double d = (sample - first) / image.Range.Level;
                (sum, squares, cubes, zeros) = (sum + d, squares + (d * d), cubes + (d * d * d), zeros + (sample > 0 ? 0 : 1));
            }
        }

        double mean = sum / Area, variance = Math.Max(0, (squares / Area) - (mean * mean));
        double third = (cubes / Area) - (3 * mean * variance) - (mean * mean * mean);
        double deviation = Math.Sqrt(variance * Area / (Area - 1));
        return (mean + (first / image.Range.Level), deviation, third / Math.Pow(variance, 1.5), zeros);
    }

    private bool IsNear(double difference, double tolerance, double scatter) =>
        Math.Abs(difference) < tolerance + (2 * scatter / Math.Sqrt(_air.Count));
}
