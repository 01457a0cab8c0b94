namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>One thread's blurred copy of the image, from which a nonlinear diffusion reads its edges.</summary>
internal sealed class Regulariser(GaussianKernel kernel, StepScratch scratch, int channels)
{
    private readonly (GaussianBlur Blur, Block Copy)? _blurring =
        kernel.Radius == 0 ? null : (new GaussianBlur(scratch.Memory, scratch.Size, scratch.Halo), scratch.NewBlock(channels));

    /// <summary>A block that holds the blurred region; the image itself if the kernel is a single tap.</summary>
    public Block Apply(Block image, Tile region)
    {
        if (_blurring is not var (blur, copy))
        {
            return image;
        }

        for (int channel = 0; channel < image.Channels; channel++)
        {
            blur.Apply(kernel, image, channel, copy, channel, region);
        }

        return copy;
    }
}
