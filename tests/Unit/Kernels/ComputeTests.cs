using CsCheck;

namespace EdgeSmoothing.Tests.Kernels;

public class ComputeTests
{
    [Fact]
    public void The_vector_width_obeys_the_runtime_switches() => Assert.InRange(
        Cpu.Bits, 128, int.TryParse(Environment.GetEnvironmentVariable("EDGESMOOTHING_TEST_MAX_BITS"), out int limit)
            ? limit
            : 512);

    [Fact]
    public void Borders_mirror_with_the_edge_repeated_as_often_as_needed()
    {
        var row = new float[12];
        Border.CopyRow([1, 2, 3], -4, row);
        Assert.Equal([3, 3, 2, 1, 1, 2, 3, 3, 2, 1, 1, 2], row);
    }

    [Fact]
    public void Row_arithmetic_covers_every_length_and_nothing_beyond() => Assert.All(Enumerable.Range(0, 40), length =>
    {
        float[] ramp = [.. Enumerable.Range(0, 41).Select(i => (float)i)], target = new float[41];
        Rows.Mix(target.AsSpan(0, length), ramp, 2, ramp.AsSpan(1), 3, ramp, -1);
        Assert.Equal(ramp.Select(i => i < length ? (4 * i) + 3 : 0), target);
        Assert.Equal(ramp.Take(length).Sum(i => i * i), Rows.Dot(ramp.AsSpan(0, length), ramp));
    });

    [Fact]
    public void A_short_input_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Rows.Scale(new float[9], new float[8], 1));

    [Fact]
    public void Tiles_cover_every_pixel_once() => Properties.Hold(Gen.Int[1, 23].Array[6], 100, sizes =>
    {
        var image = new Extent(sizes[0], sizes[1], sizes[2]);
        var grid = new TileGrid(image, new(sizes[3], sizes[4], sizes[5]));
        var pixels = from tile in Enumerable.Range(0, grid.Count).Select(i => grid[i])
                     from z in Enumerable.Range(tile.Z, tile.Depth)
                     from y in Enumerable.Range(tile.Y, tile.Height)
                     from x in Enumerable.Range(tile.X, tile.Width)
                     select (((z * image.Y) + y) * image.X) + x;
        Assert.Equal(Enumerable.Range(0, (int)image.Count), pixels.Order());
    });

    [Theory]
    [InlineData(200, 200, 1)]
    [InlineData(500, 700, 6)]
    [InlineData(700, 700, 12)]
    [InlineData(1200, 200, 6)]
    [InlineData(700, 1200, 18)]
    public void Tiles_in_pairs_are_even_in_number_unless_one_is_enough(int width, int height, int count)
    {
        var grid = TileGrid.InPairs(new(width, height, 1), new(256, 256, 1));
        Assert.Equal(count, grid.Count);
        Assert.InRange(Math.Max(grid.TileSize.X, grid.TileSize.Y), 1, 256);
    }

    [Fact]
    public void The_span_of_a_picture_takes_in_every_strip_and_plane_but_only_finite_samples()
    {
        Raster picture = Pictures.Draw(301, 500, (_, _, _, _) => 7, channels: 3).Pixels;
        (picture.Row(2, 499, 0)[300], picture.Row(1, 250, 0)[8]) = (90, -4);
        (picture.Row(0, 0, 0)[1], picture.Row(1, 250, 0)[9]) = (float.PositiveInfinity, float.NaN);
        Assert.Equal((-4, 90), Samples.FiniteSpan(picture, new Work()));
        Assert.Equal((7, 90), Samples.FiniteSpan(picture.Planes, except: -4));
    }

    [Fact]
    public void A_failure_on_a_worker_reaches_the_caller_unwrapped() => Assert.Throws<InvalidDataException>(
        () => Scheduler.For(new Work(4), 100, _ => i => _ = i == 57 ? throw new InvalidDataException() : _));

    [Fact]
    public void Progress_adds_up_over_parts_and_threads_are_limited()
    {
        var work = new Work(threads: 2);
        int workers = 0;
        Scheduler.For(work.Part(0.25), 64, _ =>
        {
            Interlocked.Increment(ref workers);
            return _ => Thread.Yield();
        });
        Assert.Equal(0.25, work.Progress, 6);
        Assert.InRange(workers, 1, 2);
    }

    [Fact]
    public void Cancellation_stops_before_the_next_item()
    {
        using var source = new CancellationTokenSource();
        int done = 0;
        Assert.Throws<OperationCanceledException>(() => Scheduler.For(new Work(1, cancellation: source.Token), 100, _ => _ =>
        {
            done++;
            source.Cancel();
        }));
        Assert.Equal(1, done);
    }

    [Fact]
    public void Half_scale_averages_squares_and_enlarges_a_ramp_to_a_ramp()
    {
        Raster ramp = Pictures.Draw(9, 8, (x, y, _, _) => x + (10 * y)).Pixels, half = HalfScale.Reduce(ramp, new Work());
        Assert.Equal([5.5f, 7.5f, 9.5f, 11.5f, 13], half.Row(0, 0, 0).ToArray());
        Raster target = Pictures.Draw(9, 8, (_, _, _, _) => 0).Pixels;
        HalfScale.AddChange(target, Pictures.Draw(5, 4, (_, _, _, _) => 0).Pixels, half, new Work());
        Assert.Equal(ramp.Row(0, 3, 0)[1..7].ToArray(), target.Row(0, 3, 0)[1..7].ToArray());
    }

    [Fact]
    public void Hidden_pixels_take_the_mirror_image_of_the_visible_ones()
    {
        Raster row = Image.FromArray([1, 2, 3, float.NaN, float.NaN], 5, 1).Pixels;
        Assert.Equal([1, 2, 3, 2, 1], HiddenPixels.Replace(row, null, null, new Work()).Plane(0, 0));
    }
}
