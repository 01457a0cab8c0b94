using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Noise;

/// <summary>Gathers the weighted mean of profiles. It is their variances that are averaged.</summary>
internal struct ProfileMean
{
    private Vector256<float> _luma, _chroma;
    private bool _isColor;

    public double Weight { get; private set; }

    /// <summary>No noise, if nothing was added.</summary>
    public readonly NoiseProfile Result => new(new(Vector256.Sqrt(_luma)), new(Vector256.Sqrt(_chroma)), _isColor);

    /// <summary>The mean is moved at each step, since a sum in floats would lose the last of a million cells.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(in NoiseProfile profile, double weight)
    {
        (Weight, _isColor) = (Weight + weight, profile.IsColor);
        float share = weight > 0 ? (float)(weight / Weight) : 0;
        _luma += ((profile.Luma.Knots * profile.Luma.Knots) - _luma) * share;
        _chroma += ((profile.Chroma.Knots * profile.Chroma.Knots) - _chroma) * share;
    }
}
