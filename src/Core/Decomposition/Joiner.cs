namespace EdgeSmoothing.Decomposition;

/// <summary>Adds a decomposition up again: structure + Σ gain·layer + gain·noise.</summary>
internal sealed record Joiner
{
    public const double MaxGain = 100;

    /// <summary>One gain for all layers, or one for each, finest first.</summary>
    public IReadOnlyList<double> TextureGain { get; init; } = [1];

    /// <summary>Null keeps the noise, if the decomposition has any.</summary>
    public double? NoiseGain { get; init; }

    /// <param name="stepName">What the step is called in the image's history.</param>
    public Image Join(ImageDecomposition parts, string stepName, Work work)
    {
        (Image Layer, double Gain)[] terms = Terms(parts);
        var parameters = new Dictionary<string, object>
        {
            [nameof(TextureGain)] = TextureGain.Count == 1 ? TextureGain[0] : TextureGain.ToArray(),
        };
        if (parts.Noise is not null)
        {
            parameters[nameof(NoiseGain)] = NoiseGain ?? 1;
        }

        // A sum of rounded differences is not quite the source. Counting from the nearer end makes both ends exact:
        // the source when all gains are 1, and the structure when all are 0.
        (Image start, int included) = terms.Average(term => term.Gain) < 0.5 ? (parts.Structure, 0) : (parts.Source, 1);
        (Raster, float)[] changes =
            [.. terms.Where(term => term.Gain != included).Select(term => (term.Layer.Pixels, (float)(term.Gain - included)))];
        Raster pixels = changes.Length == 0 ? start.Pixels : Add(start, changes, work);

        var step = new HistoryStep(stepName, parameters);
        work.Note($"{step}");
        return new Image(pixels, parts.Source.Info with { History = parts.Structure.History }).After(step, pixels);
    }

    private static Raster Add(Image start, (Raster Layer, float Factor)[] changes, Work work)
    {
        ImagePart whole = ImagePart.Whole(start);
        Raster sum = whole.Color.AllocateLike();
        Scheduler.ForEachRow(work, sum.Size, (y, z) =>
        {
            for (int channel = 0; channel < sum.Channels; channel++)
            {
                Span<float> row = sum.Row(channel, y, z);
                whole.Color.Row(channel, y, z).CopyTo(row);
                foreach ((Raster layer, float factor) in changes)
                {
                    Rows.AddScaled(row, row, layer.Row(channel, y, z), factor);
                }
            }
        });
        return whole.WithExtra(sum);
    }

    private (Image Layer, double Gain)[] Terms(ImageDecomposition parts)
    {
        if (TextureGain.Count != 1 && TextureGain.Count != parts.Layers.Count)
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                $"it has {parts.Layers.Count} texture layer(s), but -TextureGain has {TextureGain.Count} values. "
                + "Give one value, or one for each layer");
        }

        if (NoiseGain is not null && parts.Noise is null)
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                "it has no noise part for -NoiseGain. Only -Method AdaptiveWindow splits the noise off");
        }

        (Image, double)[] texture =
            TextureGain.Count == 1 ? [(parts.Texture, TextureGain[0])] : [.. parts.Layers.Zip(TextureGain)];
        return parts.Noise is null ? texture : [.. texture, (parts.Noise, NoiseGain ?? 1)];
    }
}
