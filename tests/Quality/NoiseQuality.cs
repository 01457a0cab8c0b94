using EdgeSmoothing.Noise;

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

        foreach (double sigma in new[] { 8.0, 25.0 })
        {
            var photons = new NoiseGenerator { Kind = NoiseKind.Poisson, Sigma = sigma };
            int found = data.Set12.Count(clean =>
                NoiseMeasurement.Of(photons.Apply(clean, "Noise", new Work()), NoiseMethod.Auto, new Work()).PhotonGain > 0);
            yield return new($"set12, photon noise of sigma {sigma} at mid-grey: recognised in", found, "");
        }
    }
}
