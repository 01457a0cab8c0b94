namespace EdgeSmoothing.Fitting;

/// <summary>A way to make noisy versions of one scene.</summary>
/// <param name="IsColor">Whether the versions are.</param>
/// <param name="Shoot">Makes a version with noise of its own, neither rounded nor clipped unless a camera did that.</param>
internal sealed record Source(bool IsColor, Func<Picture> Shoot)
{
    /// <summary>
    /// Which of <see cref="Vote.Camera"/>, <see cref="Vote.Photons"/> and <see cref="Vote.Rician"/> is true, if any.
    /// </summary>
    public int? Kind { get; init; }

    /// <summary>How likely the picture is to be saved as a JPEG, and the lowest quality.</summary>
    public (double Chance, int Quality) Jpeg { get; init; } = (0.2, 40);

    public Source Then(Func<Picture, Picture> step) => this with { Shoot = () => step(Shoot()) };

    public Source InGrey() => Then(picture => picture.Grey()) with { IsColor = false };
}
