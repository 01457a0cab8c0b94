using EdgeSmoothing.Noise;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Tests.Kernels;

/// <summary>The parts that a noise map is made with and read through, each against its formula.</summary>
public class NoiseMapTests
{
    [Fact]
    public void White_noise_has_its_sigma_at_every_scale_and_half_of_it_at_half_size()
    {
        var white = NoiseSpectrum.White(6);
        Assert.All([white.Sigma, white.Fine, white.Middle, white.Coarse, white.AsWhite], value => Assert.Equal(6, value, 1e-4));
        Assert.All(Enumerable.Range(0, 8), ring => Assert.Equal(3, white.Halved().Knots[ring], 1e-4));
    }

    [Fact]
    public void A_spectrum_predicts_what_averaging_leaves_of_real_grain()
    {
        Image grain = NoiseFixtures.WithCorrelatedNoise(Pictures.Draw(256, 256, (_, _, _, _) => 0), 10, width: 0.8);
        CellTable readings = CellSurvey.Read(grain.Pixels, 0, 1, new Work());
        NoiseSpectrum spectrum = PlainMap.Spectrum(
            [.. Enumerable.Range(0, 8).Select(knot => MathF.Sqrt(readings.Column(CellReading.Knot(knot)).Average(v => v * v)))]);
        Raster half = HalfScale.Reduce(grain.Pixels, new Work()), quarter = HalfScale.Reduce(half, new Work());
        static double Deviation(Raster raster) => Math.Sqrt(raster.Planes[0].Average(v => v * v));
        Assert.Equal(1, spectrum.Sigma / 10, 0.1);
        Assert.Equal(1, spectrum.Halved().Sigma / Deviation(half), 0.1);
        Assert.Equal(1, spectrum.Halved().Halved().Sigma / Deviation(quarter), 0.15);
    }

    [Theory]
    [InlineData(70, 40, 1, 0)]
    [InlineData(33, 17, 3, 0)]
    [InlineData(70, 40, 1, 2)]
    public void A_surface_is_bilinear_between_the_centres_of_the_cells(int width, int height, int depth, int halvings)
    {
        CellSurface surface = CellMeans.Of(Pictures.Scene(width, height, 1, depth).Noisy(30).Pixels, 0, new Work());
        using var scratch = new Scratch();
        var block = new Block(scratch, 1, new(20, 12, depth), new(3, 3, 0));
        new SurfaceRows(surface, 26, scratch, halvings).Fill(block, 0, new(1, 2, 0, 20, 12, depth));
        Assert.All(new Extent(12, 8, 0).Offsets(), o => Assert.Equal(
            PlainMap.At(surface, o.X + 11, o.Y + 8, depth - 1, 16 >> halvings), block.Row(0, o.X + 10, o.Y + 6, depth - 1, 1)[0],
                1e-3));
    }

    [Fact]
    public void The_means_of_cells_count_only_their_own_pixels()
    {
        Image image = Pictures.Draw(20, 18, (x, y, _, _) => x + (100 * y));
        Assert.Equal([757.5f, 767.5f, 1657.5f, 1667.5f], CellMeans.Of(image.Pixels, 0, new Work()).Values);
    }

    [Theory]
    [InlineData(50, 37, 1, 1, 1)]
    [InlineData(300, 150, 3, 17, 8)]
    [InlineData(40, 20, 3, 2, 0)]
    public void A_reading_matches_its_formulas(int width, int height, int channels, int column, int row)
    {
        Image image = Pictures.Scene(width, height, channels).Noisy(30).Rounded();
        float[] reading = [.. CellSurvey.Read(image.Pixels, 0, 255, new Work())[column, row, 0]];
        Plain own = Plain.Of(image), opponent = PlainUnits.To(image, 255, chromaNoise: 1);

        // A pixel at a smaller scale is the orthonormal sum of a square, counted from the corner of the cell's window.
        double Pixel(int c, int scale, int x, int y)
        {
            int side = 1 << scale, reach = scale == 0 ? 0 : (12 - (16 >> scale)) / 2;
            (int left, int top) = ((16 * column) + (side * (x - reach)), (16 * row) + (side * (y - reach)));
            return Enumerable.Range(0, side * side).Sum(i => opponent[left + (i % side), top + (i / side), 0, c]) / side;
        }

        Matrix<double> basis = CreateMatrix.Dense(8, 8, (f, p) => SquareDct.Basis(8, f, p));
        double[] edges = [7.5, 6, 4.5, 3, 2, 1];
        int Band(int u, int v) => Array.FindIndex(edges, edge => double.Hypot(u, v) >= edge);
        for (int i = 0; i < 3 * Math.Min(2, channels); i++)
        {
            (int component, int scale) = Math.DivRem(i, 3);
            int[] corners = scale == 0 ? [0, 4, 8] : [0, 4], planes = component == 0 ? [0] : [1, 2];
            var energies = from c in planes
                           from top in corners
                           from left in corners
                           let block = CreateMatrix.Dense(8, 8, (y, x) => Pixel(c, scale, left + x, top + y))
                           from entry in (basis * block * basis.Transpose()).EnumerateIndexed()
                           group entry.Item3 * entry.Item3 by Band(entry.Item1, entry.Item2);
            Assert.All(energies.Where(band => band.Key >= 0), band =>
                Assert.Equal(Math.Sqrt(band.Average()), reading[CellReading.Band(component, scale, band.Key)], 1e-5));
        }

        (int X, int Y)[] cell = [.. Enumerable.Range(0, 256).Select(i => ((16 * column) + (i % 16), (16 * row) + (i / 16)))];
        double[] residuals =
        [
            .. cell.Where(p => p.X % 16 is > 0 and < 15 && p.Y % 16 is > 0 and < 15).Select(p =>
                ((4 * own[p.X, p.Y]) - own[p.X - 1, p.Y] - own[p.X + 1, p.Y] - own[p.X, p.Y - 1] - own[p.X, p.Y + 1])
                / Math.Sqrt(20) / 255),
        ];
        Assert.Equal(Math.Sqrt(residuals.Average(r => r * r)), reading[CellReading.ChannelResidual], 1e-5);
        Assert.Equal(cell.Average(p => Enumerable.Range(0, channels).Average(c => own[p.X, p.Y, 0, c])) / 255,
            reading[CellReading.Mean], 1e-5);
        Assert.Equal(Math.Sqrt(cell.Average(p => own[p.X, p.Y] == 255 ? 1 : 0)), reading[CellReading.AtWhite], 1e-5);
    }

    [Fact]
    public void The_shape_of_a_reading_tells_stripes_and_specks_from_noise()
    {
        static float[] Read(Image image, int place) => CellSurvey.Read(image.Pixels, 0, 255, new Work()).Column(place);
        Image noise = Pictures.Draw(128, 128, (_, _, _, _) => 128).Noisy(10);
        Image stripes = Pictures.Draw(128, 128, (x, y, _, _) => 128 + (50 * Math.Sin(x + (0.5 * y))));
        Image specks = Pictures.Draw(128, 128, (x, y, _, _) => x % 16 == 8 && y % 16 == 8 ? 200 : 50);
        Assert.Equal(Math.Sqrt(2 / Math.PI), Read(noise, CellReading.Tail).Average(), 0.01);
        Assert.InRange(Read(noise, CellReading.Direction).Average(), 0, 0.15);
        Assert.InRange(Read(stripes, CellReading.Direction).Min(), 0.99, 1.001);
        Assert.InRange(Read(specks, CellReading.Skew).Min(), 0.85, 1);
        Assert.Equal(1 - (3 / 196.0), Read(specks, CellReading.Repeats).Average(), 1e-5);
    }

    [Fact]
    public void A_network_matches_plain_matrix_algebra()
    {
        var network = new Network(24, 48, 16);
        var random = new Random(1);
        foreach (ref float parameter in network.Parameters)
        {
            parameter = random.NextSingle() - 0.5f;
        }

        using var scratch = new Scratch();
        Numerics.Matrix[] values = network.Allocate(16, scratch);
        Matrix<double> x = CreateMatrix.Dense(13, 24, (i, j) => (double)(values[0][i, j] = random.NextSingle()));
        for (int layer = 0; layer < 2; layer++)
        {
            Numerics.Matrix weights = network.Weights(layer);
            x = (x * CreateMatrix.Dense(weights.Rows, weights.Columns, (i, j) => (double)weights[i, j]))
                .MapIndexed((_, j, v) => Math.Max(v + network.Biases(layer)[j], layer == 0 ? 0 : double.MinValue));
        }

        Numerics.Matrix output = network.Run(values, 13);
        Assert.All(x.EnumerateIndexed(), entry => Assert.Equal(entry.Item3, output[entry.Item1, entry.Item2], 1e-4));
    }

    [Fact]
    public void Pools_are_means_of_votes_weighted_by_their_certainty()
    {
        CellSurvey survey = CellSurvey.Take(Pictures.Scene(200, 120, 1).Noisy(10).Pixels, new Work());
        var votes = new CellTable(survey.Readings.Cells, Vote.Length);
        for (int cell = 0; cell < votes.Count; cell++)
        {
            (votes[cell][0], votes[cell][1], votes[cell][Vote.Doubt]) = (cell % 7, 5, -(cell % 3));
        }

        var pools = new VotePools(survey, votes, new Work());
        using var scratch = new Scratch();
        var described = new Numerics.Matrix(scratch.Floats(13 * VotePools.Length), 13, VotePools.Length);
        pools.Describe(1, 0, described, new float[pools.SpareLength]);
        double Mean(Func<int, int, double> kernel)
        {
            double Weight(int cell) => kernel(cell % 13, cell / 13) * survey.Visible[cell] * Math.Pow(4, cell % 3);
            return Enumerable.Range(0, votes.Count).Sum(cell => Weight(cell) * (cell % 7)) / Enumerable.Range(0, votes.Count)
                .Sum(Weight);
        }

        static double Binomial(int distance) => Math.Abs(distance) switch { 0 => 6, 1 => 4, 2 => 1, _ => 0 };
        Assert.Equal(Mean((x, y) => Binomial(x - 11) * Binomial(y - 1)), described[11, 0], 1e-3);
        Assert.Equal(Mean((_, _) => 1), described[11, 3 * VotePools.Regional], 1e-3);
        Assert.All(Enumerable.Range(0, 4 * 13), i => Assert.Equal(5, described[i / 4, (i % 4 * VotePools.Regional) + 1], 1e-4));
    }

    [Theory]
    [InlineData(23, 9, 1)]
    [InlineData(3, 12, 7)]
    public void A_trend_is_the_mean_of_the_ratios_under_a_tent_at_each_node(int width, int height, int depth)
    {
        var random = new Random(2);
        int[] cells = [.. Enumerable.Range(0, width * height * depth)], nodes = [.. Enumerable.Range(0, 125)];
        float[] weights = [.. cells.Select(_ => random.NextSingle())], ratios = [.. cells.Select(_ => 2 * random.NextSingle())];
        static double Along(int node, int index, int length) => Math.Max(0, 1 - Math.Abs((4 * (index + 0.5) / length) - node));
        double Tent(int node, int cell) => Along(node % 5, cell % width, width)
            * Along(node / 5 % 5, cell / width % height, height) * Along(node / 25, cell / width / height, depth);
        double[] means =
        [
            .. nodes.Select(node => (0.5 + cells.Sum(cell => Tent(node, cell) * weights[cell] * ratios[cell]))
                / (0.5 + cells.Sum(cell => Tent(node, cell) * weights[cell]))),
        ];

        var trend = new FrameTrend(new(width, height, depth));
        trend.Improve(weights, ratios);
        Assert.All(
            trend.Factors(), (factor, cell) => Assert.Equal(nodes.Sum(node => Tent(node, cell) * means[node]), factor, 1e-5));
    }

    [Fact]
    public void The_vector_logarithm_is_accurate()
    {
        float[] values = [.. Enumerable.Range(-2000, 4001).Select(i => MathF.Pow(1.0137f, i))], logs = new float[values.Length];
        Rows.Map(logs, default(Log2), values);
        Assert.All(values, (value, i) => Assert.Equal(Math.Log2(value), logs[i], 4e-5));
    }

    private readonly struct Log2 : IFormula
    {
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => VectorMath.Log2(a);
    }
}
