namespace EdgeSmoothing.Noise;

/// <summary>The mean squared DCT coefficient of one channel of a block, in each of several frequency bands.</summary>
/// <param name="Highest">The corner of the highest diagonal frequencies, where pictures have least detail.</param>
/// <param name="Rest">Everything outside that corner.</param>
internal readonly record struct BandEnergy(float Fine, float Middle, float Coarse, float Highest, float Rest, float Total);

/// <summary>What one 16×16 block says about noise, after the plane that fits it best is taken away.</summary>
/// <param name="Bands">Grey; or the three opponent channels followed by red, green and blue.</param>
/// <param name="Energy">The block's variance, pooled over the channels.</param>
/// <param name="Anisotropy">0 when luma gradients point every way alike, as in noise, and 1 when they are parallel.</param>
/// <param name="Kurtosis">mean |∇|⁴ / (mean |∇|²)²: 2 for Gaussian noise, and more where a few gradients stand out.</param>
/// <param name="Clipped">The largest share of a channel's samples that sit at the image's darkest or brightest value.</param>
/// <param name="Saturated">The same for the brightest value alone.</param>
/// <param name="Means">The brightness of each of the image's own channels, in levels.</param>
internal sealed record BlockReading(
    BandEnergy[] Bands, float Energy, float Anisotropy, float Kurtosis, float Clipped, float Saturated, float[] Means);
