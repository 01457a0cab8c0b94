namespace EdgeSmoothing;

/// <summary>The deviation of the noise where an image has one brightness, both in levels.</summary>
public sealed record BrightnessNoise(double Brightness, double Sigma);
