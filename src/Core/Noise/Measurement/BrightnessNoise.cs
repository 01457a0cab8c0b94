namespace EdgeSmoothing;

/// <summary>The deviation of the noise where an image has one brightness, both in levels.</summary>
public sealed class BrightnessNoise
{
    internal BrightnessNoise(double brightness, double sigma) => (Brightness, Sigma) = (brightness, sigma);

    public double Brightness { get; }

    public double Sigma { get; }

    public override string ToString() => FormattableString.Invariant($"{Sigma:G3} at {Brightness:G3}");
}
