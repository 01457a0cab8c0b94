namespace EdgeSmoothing.Tests.Kernels;

/// <summary>The rules that every filter follows. A filter's test class derives from this and adds its own mathematics.</summary>
public abstract class FilterContract
{
    /// <summary>The filter with no parameters given.</summary>
    private protected abstract IFilter Default { get; }

    /// <summary>The filter set to work hard whatever the image: a given noise level, a wide window, many iterations.</summary>
    private protected abstract IFilter Strong { get; }

    /// <summary>Settings that must change nothing, such as a sigma of 0.</summary>
    private protected virtual IEnumerable<IFilter> Idle => Default is Denoiser denoiser
        ? [denoiser with { Strength = 0 }, denoiser with { NoiseSigma = 0 }]
        : [];

    /// <summary>
    /// Further settings that take other code paths: methods, kernels, a fractional radius. They keep the rules too.
    /// </summary>
    private protected virtual IEnumerable<IFilter> Variants => [];

    /// <summary>Adds the fault that the filter is for.</summary>
    private protected virtual Image Spoil(Image image, double sigma) => image.Noisy(sigma);

    private IFilter[] All => [Default, Strong, .. Variants];

    [Theory]
    [InlineData(10, 1, 1, 0)]
    [InlineData(37, 1, 1, 201)]
    [InlineData(37, 3, 1, 77)]
    [InlineData(12, 1, 7, 255)]
    public void A_constant_image_comes_back_unchanged(int side, int channels, int depth, int value)
    {
        Image flat = Pictures.Draw(side, side, (_, _, _, c) => value + (13 * c), channels, depth);
        Assert.All(All, filter => Assert.Equal(flat.ToArray(), flat.Through(filter).ToArray()));
    }

    [Theory]
    [InlineData(1, 1, 1, 1)]
    [InlineData(1, 1, 3, 1)]
    [InlineData(41, 1, 1, 1)]
    [InlineData(1, 41, 3, 1)]
    [InlineData(3, 2, 3, 1)]
    [InlineData(1, 1, 1, 5)]
    [InlineData(5, 4, 3, 2)]
    public void An_image_smaller_than_the_window_keeps_its_shape_and_brightness(int width, int height, int channels, int depth)
    {
        Image small = Pictures.Draw(width, height, (_, _, _, _) => 120, channels, depth).Noisy(8);
        Assert.All(All, filter =>
        {
            Image result = small.Through(filter, maps: true);
            Assert.Equal((width, height, channels, depth), (result.Width, result.Height, result.Channels, result.Depth));
            Assert.All(result.ToArray(), sample => Assert.InRange(sample, small.ToArray().Min() - 8, small.ToArray().Max() + 8));
        });
    }

    [Theory]
    [InlineData(530, 270, 1, 1)]
    [InlineData(290, 140, 3, 1)]
    [InlineData(40, 70, 1, 27)]
    public void Any_number_of_threads_gives_the_same_bytes(int width, int height, int channels, int depth)
    {
        Image noisy = Spoil(Pictures.Scene(width, height, channels, depth), 15);
        Assert.All([Default, .. Variants], filter =>
            Assert.True(noisy.Through(filter, threads: 1).ToArray().SequenceEqual(noisy.Through(filter, threads: 5).ToArray())));
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(1, 9)]
    public void Planes_in_scratch_files_give_the_same_bytes(int channels, int depth)
    {
        Image noisy = Spoil(Pictures.Scene(90, 70, channels, depth), 15).Map(sample => sample > 235 ? float.NaN : sample);
        Image spilled = PlaneMemory.Hold(() => noisy.Through(Default, maps: true), budget: 0);
        Assert.True(spilled.Pixels.Planes[0].Block?.IsInFile ?? spilled.Pixels.Planes[0] == noisy.Pixels.Planes[0]);
        Assert.Equal(noisy.Through(Default).ToArray(), spilled.ToArray());
    }

    [Fact]
    public void The_input_is_not_changed_and_the_step_is_recorded()
    {
        Image noisy = Spoil(Pictures.Scene(48, 40), 15);
        float[] before = noisy.ToArray();
        Image result = noisy.Through(Default);
        Assert.Equal(before, noisy.ToArray());
        Assert.NotEqual(before, result.ToArray());
        Assert.NotEmpty(result.History[^1].Parameters);
        Assert.Equal(noisy.History.Count + 1, result.History.Count);
        Assert.Empty(result.Maps);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_defaults_reduce_noise(int channels)
    {
        Image clean = Pictures.Scene(200, 160, channels), noisy = Spoil(clean, 20);
        Assert.InRange(noisy.Through(Default).Psnr(clean) - noisy.Psnr(clean), 2, 30);
    }

    [Fact]
    public void Idle_settings_change_nothing()
    {
        Image noisy = Pictures.Scene(48, 40).Noisy(15);
        Assert.All(Idle, filter => Assert.Equal(noisy.ToArray(), noisy.Through(filter).ToArray()));
    }

    [Fact]
    public void A_denoiser_smooths_more_as_its_strength_grows_and_barely_touches_a_clean_image()
    {
        if (Default is Denoiser denoiser)
        {
            Image clean = Pictures.Scene(200, 160), noisy = clean.Noisy(15);
            double[] removed =
                [.. new[] { 0.5, 1, 2 }.Select(strength => noisy.Through(denoiser with { Strength = strength }).Rmse(noisy))];
            Assert.True(removed[0] < removed[1] && removed[1] < removed[2], string.Join(", ", removed));
            Assert.InRange(clean.Through(denoiser).Rmse(clean), 0, 1.5);
        }
    }

    [Fact]
    public void A_14_bit_ramp_keeps_its_steps()
    {
        Image ramp = Pictures.Draw(200, 24, (x, _, _, _) => 16000 + x, type: SampleType.UInt16);
        Image result = ramp.Through(Default);
        Assert.All(Enumerable.Range(50, 100), x => Assert.Equal(16000 + x, result.GetSample(x, 12), 0.49));
    }

    [Theory]
    [InlineData(SampleType.UInt16, 257, 0)]
    [InlineData(SampleType.UInt16, 16, 0)]
    [InlineData(SampleType.Float32, 1 / 255.0, 0)]
    [InlineData(SampleType.Float32, 1e-7, 0)]
    [InlineData(SampleType.Float32, 1e30, -1e32)]
    [InlineData(SampleType.Int16, 8, -1000)]
    public void The_same_picture_is_filtered_alike_in_any_sample_type(SampleType type, double factor, double offset)
    {
        Image bytes = Spoil(Pictures.Scene(96, 80), 12).Rounded();
        Image other = bytes.Map(sample => (sample * factor) + offset, type).Through(Default);
        Assert.InRange(other.Map(sample => (sample - offset) / factor, SampleType.UInt8).Rmse(bytes.Through(Default)), 0, 0.25);
    }

    [Fact]
    public void A_bright_shape_on_transparent_black_does_not_darken()
    {
        static bool Inside(int x, int y) => Math.Abs(x - 24) + Math.Abs(y - 20) < 15;
        Image shape = Pictures.Draw(48, 40, (x, y, _, c) => !Inside(x, y) ? 0 : c == 3 ? 255 : 230 - (20 * c), channels: 4);
        Assert.All(All, filter => Assert.InRange(shape.Through(filter).MaxDifference(shape), 0, 0.01));
    }

    [Fact]
    public void The_colour_under_transparent_pixels_has_no_effect()
    {
        Image noisy = Pictures.Scene(64, 48, channels: 1).Noisy(15);
        Image Hiding(double value) =>
            Pictures.Draw(
                64, 48, (x, y, _, c) => c == 1 ? (x < 20 ? 0 : 100 + y) : x < 20 ? value : noisy.GetSample(x, y), channels: 2);
        Image dark = Hiding(0).Through(Default), bright = Hiding(255).Through(Default);
        Assert.Equal(Hiding(0).GetPlane(1), dark.GetPlane(1));
        Assert.Equal(dark.GetPlane().Where((_, i) => i % 64 >= 20), bright.GetPlane().Where((_, i) => i % 64 >= 20));
        Assert.Equal(255, bright.GetSample(19, 5));
    }

    [Theory]
    [InlineData(float.NaN, 1)]
    [InlineData(float.PositiveInfinity, 1)]
    [InlineData(float.NaN, 4)]
    public void A_sample_that_is_not_a_number_stays_where_it_is(float odd, int depth)
    {
        float[] samples = Pictures.Scene(40, 36, 1, depth).Noisy(10).ToArray();
        samples[415] = odd;
        Image image = Image.FromArray(samples, 40, 36, 1, depth, isVolume: true);
        Assert.All(All, filter =>
        {
            float[] result = image.Through(filter).ToArray();
            Assert.Equal(odd, result[415]);
            Assert.Single(result, sample => !float.IsFinite(sample));
        });
    }

    [Fact]
    public void Grey_stored_as_colour_gets_no_tint()
    {
        Image grey = Pictures.Scene(64, 48, channels: 1).Noisy(15);
        Image color = Pictures.Draw(64, 48, (x, y, _, _) => grey.GetSample(x, y), channels: 3);
        Assert.All(All, filter =>
        {
            Image result = color.Through(filter);
            Assert.Equal(result.GetPlane(0), result.GetPlane(1));
            Assert.Equal(result.GetPlane(0), result.GetPlane(2));
        });
    }

    [Fact]
    public void Pages_are_filtered_one_by_one()
    {
        Image pages = Pictures.Scene(48, 40, 1, depth: 3).Noisy(15).AsPages();
        Image alone = Image.FromArray(pages.GetPlane(0, 1), 48, 40, sampleType: SampleType.UInt8);
        Assert.Equal(alone.Through(Default).GetPlane(), pages.Through(Default).GetPlane(0, 1));
    }

    [Fact]
    public void A_volume_gains_from_its_third_dimension_or_draws_one_warning()
    {
        Image ball = Pictures.Pattern(TestPattern.Discs, 48, 48, 48), noisy = ball.Noisy(20);
        var warnings = new List<WorkMessage>();
        Image result =
            FilterRunner.Run(Default, noisy, "Filter", new Work(1, warnings.Add)), sliced = noisy.AsPages().Through(Default);
        Assert.Equal(Default.FiltersVolumes ? 0 : 1, warnings.Count(message => message.IsWarning));
        Assert.InRange(result.Psnr(ball) - sliced.Psnr(ball), Default.FiltersVolumes ? 0.5 : 0, Default.FiltersVolumes ? 30 : 0);
    }

    [Fact]
    public void Progress_advances_and_cancellation_stops_the_work()
    {
        Image noisy = Pictures.Scene(100, 80).Noisy(15);
        var work = new Work();
        FilterRunner.Run(Default, noisy, "Filter", work);
        Assert.InRange(work.Progress, 0.2, 1);

        var cancelled = new FilterContext(new Work(cancellation: new CancellationToken(canceled: true)));
        Assert.ThrowsAny<OperationCanceledException>(() => Strong.Apply(noisy.Pixels, cancelled));
    }
}
