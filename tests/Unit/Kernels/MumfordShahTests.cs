using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Tests.Kernels;

public class MumfordShahTests : FilterContract
{
    private static readonly MumfordShahFilter Classic = new() { Alpha = 1, Beta = 0.01, Rho = 0.01 };

    private static readonly (int X, int Y)[] Sides = [(-1, 0), (1, 0), (0, -1), (0, 1)];

    private protected override IFilter Default => new MumfordShahFilter();

    private protected override IFilter Strong => Classic;

    private protected override IEnumerable<IFilter> Variants =>
        [new MumfordShahFilter { Context = Enum.GetValues<EdgeContext>(), Rounds = 2 }];

    [Theory]
    [InlineData(33, 20, 1, 0.01)]
    [InlineData(16, 9, 3, 2)]
    [InlineData(1, 7, 1, 0.5)]
    public void It_matches_its_formula(int width, int height, int channels, double rho)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(10);
        var filter = new MumfordShahFilter { Alpha = 0.004 / rho, Beta = 0.001 / rho, Rho = rho, Rounds = 3 };
        Plain f = Plain.Of(noisy), u = f, v = f.Map((_, _, _, _) => 1);
        for (int round = 0; round < filter.Rounds; round++)
        {
            v = Sweep(v, (now, x, y, _) => (1 + (rho * rho * Around(f, x, y).Sum(q => now[q.X, q.Y])))
                / (1 + (2 * filter.Alpha.Value * rho * Activity(u, x, y)) + (Around(f, x, y).Count() * rho * rho)));
            for (int sweep = 0; sweep < 5; sweep++)
            {
                u = Sweep(u, (now, x, y, c) =>
                {
                    double Link((int X, int Y) q) => ((v[x, y] * v[x, y]) + (v[q.X, q.Y] * v[q.X, q.Y])) / 2;
                    double b = filter.Beta.Value / filter.Alpha.Value;
                    return ((b * f[x, y, 0, c]) + Around(f, x, y).Sum(q => Link(q) * now[q.X, q.Y, 0, c]))
                        / (b + Around(f, x, y).Sum(Link));
                });
            }
        }

        Image fast = noisy.Through(filter, maps: true);
        Assert.InRange(fast.MaxDifference(u.ToImage()), 0, 0.002);
        Assert.InRange(fast.Maps["EdgeField"].GetPlane().Zip(v.ToImage().GetPlane(), (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);
    }

    [Fact]
    public void The_energy_falls_and_the_disc_is_restored()
    {
        Image noisy = CheckImages.Disc.Plus(10);
        Assert.Equal([68.944, 77.553, 81.751], noisy.ToArray()[..3].Select(sample => Math.Round(sample, 3)));
        Plain f = Plain.Of(noisy);
        double energy = Energy(f, f, f.Map((_, _, _, _) => 1));
        Assert.Equal(5_539_317, energy, 1.0);
        foreach (int rounds in (int[])[1, 2, 3, 4, 10, 25, 50])
        {
            Image result = noisy.Through(Classic with { Rounds = rounds }, maps: true), edges = result.Maps["EdgeField"];
            double lower = Energy(f, Plain.Of(result), Plain.Of(edges));
            Assert.True(lower < energy, $"{lower} after {rounds} rounds");
            Assert.True(edges.ToArray().Min() > 0 && edges.ToArray().Max() <= 1);
            Assert.True(result.ToArray().Min() >= noisy.ToArray().Min() && result.ToArray().Max() <= noisy.ToArray().Max());
            energy = lower;
        }

        Assert.Equal(24_884, energy, 250.0);
        Assert.InRange(noisy.Through(Classic).Psnr(CheckImages.Disc), 55, 57);
    }

    [Theory]
    [InlineData(EdgeContext.Direction)]
    [InlineData(EdgeContext.Continuity)]
    [InlineData(EdgeContext.Texture)]
    [InlineData(EdgeContext.Scale)]
    [InlineData(EdgeContext.Texture, EdgeContext.Direction)]
    public void A_context_gains_5_dB_on_the_fault_it_is_for(params EdgeContext[] context)
    {
        Image clean = context is [EdgeContext.Continuity] ? CheckImages.BrokenEdge : CheckImages.Disc;
        Image input = context switch
        {
            [EdgeContext.Direction] => clean.Plus(10).WithImpulses(),
            [EdgeContext.Continuity] => clean.Plus(8),
            [EdgeContext.Texture] => CheckImages.ChequeredDisc.Plus(5),
            [EdgeContext.Scale] => clean.Plus(x => x < 48 ? 3 : 30),
            _ => CheckImages.ChequeredDisc.Plus(5).WithImpulses(),
        };
        Assert.InRange(
            input.Through(Classic with { Context = context }).Psnr(clean) - input.Through(Classic).Psnr(clean), 5, 30);
    }

    [Theory]
    [InlineData(140, 9, 1, EdgeContext.Direction)]
    [InlineData(12, 70, 3, EdgeContext.Continuity)]
    [InlineData(19, 12, 3, EdgeContext.Texture)]
    [InlineData(140, 9, 3, EdgeContext.Scale)]
    [InlineData(12, 70, 1, EdgeContext.Direction, EdgeContext.Continuity, EdgeContext.Texture, EdgeContext.Scale)]
    public void The_feedback_matches_its_formulas(int width, int height, int channels, params EdgeContext[] context)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(10);
        Image result = noisy.Through(Classic with { Context = context, Rounds = 1 }, maps: true);
        Plain v = Plain.Of(result.Maps["EdgeField"]), w = Plain.Of(result.Maps["Feedback"]);
        var measures = new PlainContext(Plain.Of(noisy), v, squaredThreshold: 50);
        Plain error = v.Map((x, y, _, _) =>
        {
            double Product(IEnumerable<EdgeContext> chosen) =>
                chosen.Aggregate(1.0, (phi, measure) => phi * measures.Phi(measure, x, y));
            double gap = Product(context.Intersect([EdgeContext.Continuity]));
            double edge = Product(context.Except([EdgeContext.Continuity]));
            return Math.Abs(w[x, y] - (gap * (1 - (edge * (1 - v[x, y])))));
        });
        Assert.InRange(error.ToImage().ToArray().Max(), 0, 0.001);
    }

    [Fact]
    public void Every_page_has_its_map_even_if_it_needs_no_smoothing()
    {
        Image noisy = CheckImages.Disc.Plus(10);
        Image pages = Pictures.Draw(96, 96, (x, y, z, _) => z == 0 ? noisy.GetSample(x, y) : 7, depth: 2).AsPages();
        Image edges = pages.Through(Default, maps: true).Maps["EdgeField"];
        Assert.InRange(edges.GetSample(20, 48), 0, 0.1);
        Assert.All(edges.GetPlane(0, 1), sample => Assert.Equal(1, sample));
    }

    private static IEnumerable<(int X, int Y)> Around(Plain image, int x, int y) =>
        Sides.Select(o => (X: x + o.X, Y: y + o.Y)).Where(q => q.X >= 0 && q.Y >= 0 && q.X < image.Width && q.Y < image.Height);

    private static double Activity(Plain u, int x, int y) =>
        Enumerable.Range(0, u.Channels)
            .Average(c => Around(u, x, y).Sum(q => Math.Pow(u[x, y, 0, c] - u[q.X, q.Y, 0, c], 2))) / 2;

    private static Plain Sweep(Plain field, Func<Plain, int, int, int, double> update) => Enumerable.Range(0, 2).Aggregate(
        field, (now, colour) => now.Map((x, y, _, c) => (x + y) % 2 == colour ? update(now, x, y, c) : now[x, y, 0, c]));

    private static double Energy(Plain f, Plain u, Plain v) => f.Map((x, y, _, _) =>
        (Classic.Beta.Value * Math.Pow(u[x, y] - f[x, y], 2)) + (Classic.Alpha.Value * v[x, y] * v[x, y] * Activity(u, x, y))
        + (Math.Pow(1 - v[x, y], 2) / (2 * Classic.Rho)) + (Classic.Rho / 2 * Activity(v, x, y)))
        .ToImage().MeanSample() * f.Width * f.Height;

    /// <summary>The four measures in the first round, when u is still the input.</summary>
    private sealed class PlainContext(Plain u, Plain v, double squaredThreshold)
    {
        private readonly Plain _blurred = u.Blurred(1);

        public double Phi(EdgeContext measure, int x, int y) => measure switch
        {
            EdgeContext.Direction => Math.Exp(AlongEdge(x, y, (_, _) => 1) - 1),
            EdgeContext.Continuity => Math.Exp(-Math.Pow(Math.Max(0, AlongEdge(x, y, (i, j) => 1 - v[i, j])) / 0.4, 2)),
            EdgeContext.Texture => Math.Clamp((EffectSize(x, y) - 0.4) / 0.2, 0, 1),
            _ => (Activity(u, x, y) + squaredThreshold) / (Activity(u, x, y) + squaredThreshold + Math.Pow(2 * Spread(x, y), 2)),
        };

        private static (double X, double Y)[] Gradients(Plain s, int x, int y) =>
        [
            .. Enumerable.Range(0, s.Channels)
                .Select(c => ((s[x + 1, y, 0, c] - s[x - 1, y, 0, c]) / 2, (s[x, y + 1, 0, c] - s[x, y - 1, 0, c]) / 2)),
        ];

        private static double Dot((double X, double Y)[] a, (double X, double Y)[] b) =>
            a.Zip(b, (p, q) => (p.X * q.X) + (p.Y * q.Y)).Sum();

        private static double Median(IEnumerable<double> values) => values.Order().ElementAt(40);

        private double AlongEdge(int x, int y, Func<int, int, double> weight)
        {
            (double X, double Y)[] here = Gradients(_blurred, x, y);
            (double gx, double gy) = here.MaxBy(g => double.Hypot(g.X, g.Y));
            return new[] { -3, -2, -1, 1, 2, 3 }.Average(t =>
            {
                int i = Math.Clamp((int)Math.Floor(x - (t * gy / double.Hypot(gx, gy)) + 0.5), 0, u.Width - 1);
                int j = Math.Clamp((int)Math.Floor(y + (t * gx / double.Hypot(gx, gy)) + 0.5), 0, u.Height - 1);
                (double X, double Y)[] there = Gradients(_blurred, i, j);
                return weight(i, j) * Dot(here, there) / Math.Sqrt(Dot(here, here) * Dot(there, there));
            });
        }

        private double EffectSize(int x, int y) => (
            from c in Enumerable.Range(0, u.Channels)
            from e in new[] { (X: 1, Y: 0), (X: 0, Y: 1), (X: 1, Y: 1), (X: 1, Y: -1) }
            let half = u.Window(5).Where(o => double.Hypot(o.X, o.Y) <= 5 && (o.X * e.X) + (o.Y * e.Y) > 0).ToArray()
            let other = half.Select(o => u[x - o.X, y - o.Y, 0, c]).ToArray()
            let own = half.Select(o => u[x + o.X, y + o.Y, 0, c])
            select Math.Abs(own.Average(a => other.Average(b => Math.Sign(a - b))))).Max();

        private double Spread(int x, int y)
        {
            double[] lengths =
                [.. u.Window(4).Select(o => Gradients(u, x + o.X, y + o.Y)).Select(g => Math.Sqrt(Dot(g, g) / u.Channels))];
            double median = Median(lengths);
            return 1.4826 * Median(lengths.Select(length => Math.Abs(length - median)));
        }
    }
}
