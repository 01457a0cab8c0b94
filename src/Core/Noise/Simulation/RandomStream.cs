namespace EdgeSmoothing.Noise;

/// <summary>
/// A SplitMix64 generator. It is ours because a seed must give the same noise on every runtime, and because each row
/// needs a stream of its own for the result not to depend on the threads.
/// </summary>
internal struct RandomStream(int seed, long stream)
{
    /// <summary>Above this mean, a Poisson count is drawn from its skew-corrected normal approximation.</summary>
    private const double LargeMean = 60;

    private ulong _state = Mix(Mix((ulong)seed) + (ulong)stream);
    private double? _spareNormal;

    /// <summary>Uniform, strictly between 0 and 1.</summary>
    [MethodImpl(Jit.Inline)]
    public double Uniform() => ((Mix(_state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    /// <summary>Standard normal, by the polar method.</summary>
    [MethodImpl(Jit.Hot)]
    public double Normal()
    {
        if (_spareNormal is { } spare)
        {
            _spareNormal = null;
            return spare;
        }

        double u, v, radius;
        do
        {
            (u, v) = ((2 * Uniform()) - 1, (2 * Uniform()) - 1);
            radius = (u * u) + (v * v);
        }
        while (radius >= 1);

        double factor = Math.Sqrt(-2 * Math.Log(radius) / radius);
        _spareNormal = v * factor;
        return u * factor;
    }

    [MethodImpl(Jit.Hot)]
    public double Poisson(double mean)
    {
        if (mean > LargeMean)
        {
            double z = Normal();
            return Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * z) + (((z * z) - 1) / 6)));
        }

        int count = 0;
        double term = Math.Exp(-mean);
        for (double left = Uniform() - term; left > 0 && term > 0; left -= term)
        {
            term *= mean / ++count;
        }

        return count;
    }

    [MethodImpl(Jit.Inline)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
