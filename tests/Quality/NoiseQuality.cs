namespace EdgeSmoothing.Quality;

internal sealed class NoiseQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        foreach ((double sigma, double must) in new[] { (10.0, 8.0), (25.0, 3.0) })
        {
            double error = DataSets.WithNoise(data.Set12, sigma)
                .Average(pair => Math.Abs((NoiseMeasurement.Of(pair.Noisy, NoiseMethod.Auto, new Work()).Sigma / sigma) - 1));
            yield return new(
                $"set12, sigma {sigma}: mean error of the measured sigma", 100 * error, "%", must)
            { LowerIsBetter = true };
        }
    }
}
