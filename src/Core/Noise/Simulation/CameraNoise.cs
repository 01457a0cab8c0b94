namespace EdgeSmoothing.Noise;

/// <summary>Adds to an image what a typical <see cref="Camera"/>'s noise would, and nothing else that a camera does.</summary>
internal static class CameraNoise
{
    /// <summary>Read noise as a multiple of the photon noise's coefficient, as in a phone.</summary>
    private const double ReadPerShot = 1.5;

    /// <summary>Beyond this, nearly every sample is clipped and the noise grows no more.</summary>
    private const double MostShot = 100;

    /// <summary>The camera whose noise has a deviation of so many levels at mid-grey, pooled over the channels.</summary>
    public static Camera For(double sigma, int channels)
    {
        const int side = 96, rounds = 5;
        float[][] grey = [.. Enumerable.Range(0, channels).Select(_ => Enumerable.Repeat(0.5f, side * side).ToArray())];
        var camera = new Camera { Shot = sigma > 0 ? 1e-3 : 0 };
        for (int round = 0; round < rounds && sigma > 0; round++)
        {
            double variance = Noise(camera, grey, side, new(0, 0)).Average(plane => Rows.Dot(plane, plane) / plane.Length);
            double shot = Math.Clamp(camera.Shot * Math.Pow(sigma / 255, 2) / variance, 1e-12, MostShot);
            camera = camera with { Shot = shot, Read = ReadPerShot * shot };
        }

        return camera;
    }

    /// <summary>Writes one slice.</summary>
    public static void Add(Camera camera, Raster clean, Raster noisy, int z, RandomStream random)
    {
        double span = clean.Range.High - clean.Range.Low;
        float[][] scene = [.. Enumerable.Range(0, clean.Channels).Select(_ => new float[clean.Width * clean.Height])];
        for (int c = 0; c < scene.Length; c++)
        {
            Rows.Scale(scene[c], clean.Plane(c, z), (float)(1 / span), (float)(-clean.Range.Low / span));
        }

        float[][] noise = Noise(camera, scene, clean.Width, random);
        for (int c = 0; c < scene.Length; c++)
        {
            Rows.AddScaled(noisy.Plane(c, z), clean.Plane(c, z), noise[c], (float)Math.Min(span, float.MaxValue));
        }
    }

    /// <summary>A noisy shot less a perfect one. A grey picture is shot in colour, and the channels are averaged.</summary>
    private static float[][] Noise(Camera camera, float[][] scene, int width, RandomStream random)
    {
        float[][] raw = camera.Expose(scene.Length == 3 ? scene : [scene[0], scene[0], scene[0]]);
        float[][] noise = camera.Develop(raw, width, random);
        float[][] perfect = (camera with { Shot = 0, Read = 0 }).Develop(raw, width, random);
        for (int c = 0; c < noise.Length; c++)
        {
            Rows.AddScaled(noise[c], noise[c], perfect[c], -1);
        }

        if (scene.Length == 1)
        {
            Rows.Mix(noise[0], noise[0], 1f / 3, noise[1], 1f / 3, noise[2], 1f / 3);
        }

        return noise[..scene.Length];
    }
}
