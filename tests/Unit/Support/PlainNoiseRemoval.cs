using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Noise;
using MathNet.Numerics.LinearAlgebra;
using Place = (int X, int Y, int Z);

namespace EdgeSmoothing.Tests;

/// <summary>One scale of Remove-ImageNoise in doubles, written from the formulas, for an image that fits in one tile.</summary>
internal static class PlainNoiseRemoval
{
    private static readonly Matrix<double> Opponent =
        CreateMatrix.DenseOfArray(new double[,] { { 1, 1, 1 }, { 1, 0, -1 }, { 1, -2, 1 } }).NormalizeRows(2);

    public static Image Run(ScalePass pass, Image image)
    {
        Plain source = Plain.Of(image);
        Plain y = Rotate(new Plain(image.Width + 2, image.Height + 2, image.Depth, image.Channels)
            .Map((i, j, z, c) => source[i - 1, j - 1, z, c]), Opponent);
        var noise = new LocalNoise(pass.Noise, y);
        Plain x = Dct(y, null, noise);
        x = pass.Groups.Count == 0 ? Dct(y, x, noise) : x;
        foreach ((int index, GroupPass group) in pass.Groups.Index())
        {
            x = Groups(y, x, group, index, noise);
        }

        x = Rotate(x, Opponent.Transpose());
        return source.Map((i, j, z, c) => x[i + 1, j + 1, z, c]).ToImage();
    }

    private static Plain Rotate(Plain image, Matrix<double> by) =>
        image.Channels == 1 ? image : image.Map((x, y, z, c) => Enumerable.Range(0, 3).Sum(i => by[c, i] * image[x, y, z, i]));

    private static Place[] Box(IEnumerable<int> xs, IEnumerable<int> ys, IEnumerable<int> zs) =>
        [.. from z in zs from y in ys from x in xs select (x, y, z)];

    private static Place[] Box(int width, int height, int depth) =>
        Box(Enumerable.Range(0, width), Enumerable.Range(0, height), Enumerable.Range(0, depth));

    private static Vector<double> Patch(Plain image, Place at, Place[] shape, int c) =>
        CreateVector.Dense(shape.Length, i => image[at.X + shape[i].X, at.Y + shape[i].Y, at.Z + shape[i].Z, c]);

    private static Plain Dct(Plain y, Plain pilot, LocalNoise noise)
    {
        int depth = y.Depth > 1 ? 4 : 1;
        Place[] shape = Box(8, 8, depth);
        Matrix<double> basis = CreateMatrix.Dense(shape.Length, shape.Length, (f, p) =>
            SquareDct.Basis(8, shape[f].X, shape[p].X) * SquareDct.Basis(8, shape[f].Y, shape[p].Y)
            * SquareDct.Basis(depth, shape[f].Z, shape[p].Z));

        double Variance(int c, int f, Place at) => f == 0
            ? 0
            : noise.Level(c, (at.X + 4, at.Y + 4, at.Z + (depth / 2)))
                * Math.Pow(noise.Shape(c, at).At(NoiseSpectrum.Place(double.Hypot(shape[f].X, shape[f].Y) / 8)), 2);

        // Each frequency across slices has weights of its own, and the runs of slices then count alike.
        var removed = new Sums(y);
        foreach ((int c, int z) in Box(y.Channels, y.Depth - depth + 1, 1).Select(p => (p.X, p.Y)))
        {
            Sums[] parts = [.. Enumerable.Range(0, depth).Select(_ => new Sums(y))];
            foreach (Place at in Box(y.Width - 7, y.Height - 7, 1).Select(p => p with { Z = z }))
            {
                Vector<double> own = basis * Patch(y, at, shape, c);
                Vector<double> guide = pilot is null ? own : basis * Patch(pilot, at, shape, c);
                Vector<double> gain = guide.MapIndexed(
                    (f, p) => Variance(c, f, at) switch
                    {
                        0 => 1,
                        var v when pilot is null => p * p > 2.5 * 2.5 * v ? 1.0 : 0,
                        var v => p * p / ((p * p) + v),
                    },
                    Zeros.Include);
                for (int w = 0; w < depth; w++)
                {
                    double weight = 1 / (1 + gain.Skip(64 * w).Take(64).Sum(g => g * g));
                    Vector<double> part =
                        basis.TransposeThisAndMultiply(own.MapIndexed((f, v) => f / 64 == w ? v * (1 - gain[f]) : 0));
                    parts[w].Add(at, shape, c, part, _ => weight);
                }
            }

            Place[] run = Box(y.Width, y.Height, depth);
            var means = CreateVector.DenseOfEnumerable(run.Select(p => parts.Sum(part => part.Mean(p.X, p.Y, z + p.Z, c))));
            removed.Add((0, 0, z), run, c, means, _ => 1);
        }

        return y.Map((i, j, z, c) => y[i, j, z, c] - removed.Mean(i, j, z, c));
    }

    private static Plain Groups(Plain y, Plain x, GroupPass pass, int index, LocalNoise noise)
    {
        Plain Toward(Plain other, double share) =>
            x.Map((i, j, z, c) => x[i, j, z, c] + (share * (other[i, j, z, c] - x[i, j, z, c])));
        Plain data = Toward(y, pass.Feedback), guide = Toward(data, pass.Guide), match = Toward(y, pass.Match);
        bool volume = y.Depth > 1;
        Place size = volume ? (4, 4, 4) : (pass.Side, pass.Side, 1);
        Place window = volume ? (16, 12, 7) : (pass.Window, pass.Window, 1);
        Place last = (y.Width - size.X, y.Height - size.Y, y.Depth - size.Z);
        Place[] whole = Box(size.X, size.Y, size.Z), shape = whole.Length == 49 ? whole[..48] : whole;
        int step = volume ? Math.Min(4, (pass.Step + 3) / 2) : pass.Step;
        IEnumerable<int> Grid(int end, int shift) =>
            Enumerable.Range(0, end + 1).Where(i => i == 0 || i == end || (i + shift) % step == 0);
        static IEnumerable<int> Around(int at, int length, int end) =>
            Enumerable.Range(Math.Max(0, Math.Min(at - (length / 2), end + 1 - length)), Math.Min(length, end + 1));
        static double Taper(int i, int length) => length == 1 ? 1 : 1 - (0.35 * Math.Pow((2.0 * i / (length - 1)) - 1, 2));

        var covariances = new Dictionary<NoiseSpectrum, Matrix<double>>();
        var removed = new Sums(y);
        foreach (Place at in Box(Grid(last.X, 2 * index), Grid(last.Y, 3 * index), Grid(last.Z, index)))
        {
            Vector<double> reference = Patch(match, at, whole, 0);
            Place[] group =
            [
                .. Box(Around(at.X, window.X, last.X), Around(at.Y, window.Y, last.Y), Around(at.Z, window.Z, last.Z))
                    .OrderBy(other => (Patch(match, other, whole, 0) - reference).L2Norm()).Take(pass.Patches),
            ];
            foreach (int[] channels in y.Channels == 3 && pass.Chroma ? new int[][] { [0], [1, 2] } : [[0]])
            {
                NoiseSpectrum zone = noise.Shape(channels[0], at);
                covariances[zone] = covariances.GetValueOrDefault(zone) ?? Covariance(zone, shape);
                double level =
                    group.Average(p => noise.Level(channels[0], (p.X + (size.X / 2), p.Y + (size.Y / 2), p.Z + (size.Z / 2))));
                Matrix<double> n = covariances[zone] * level * Math.Pow(pass.Noise * (channels[0] == 0 ? 1 : 1.1), 2);
                Matrix<double> g = Centred(guide, group, shape, channels), c = g.TransposeThisAndMultiply(g) / g.RowCount;
                Matrix<double> w = (c + n).Inverse() * n;
                for (int i = 0; i < pass.Sharpness; i++)
                {
                    w = (3 * w * w) - (2 * w * w * w);
                }

                Matrix<double> a = n.Inverse() * c;
                double e = Math.Sqrt((a * a).Trace());
                if (pass.Shortcut && a.Trace() < 4 && e * e < 2)
                {
                    w = CreateMatrix.DenseIdentity<double>(shape.Length) - (a * a * (3 + e) / Math.Pow(1 + e, 3));
                }

                Matrix<double> found = Centred(data, group, shape, channels) * w;
                double weight = 1 / (1 + shape.Length - w.Trace());
                for (int row = 0; row < found.RowCount; row++)
                {
                    removed.Add(group[row % group.Length], shape, channels[row / group.Length], found.Row(row), p =>
                        weight * Taper(p.X, size.X) * Taper(p.Y, size.Y) * Taper(p.Z, size.Z));
                }
            }
        }

        return x.Map((i, j, z, c) => c > 0 && !pass.Chroma ? x[i, j, z, c] : data[i, j, z, c] - removed.Mean(i, j, z, c));
    }

    private static Matrix<double> Centred(Plain image, Place[] group, Place[] shape, int[] channels) =>
        CreateMatrix.DenseOfRowVectors(channels.SelectMany(c =>
        {
            Vector<double>[] patches = [.. group.Select(at => Patch(image, at, shape, c))];
            Vector<double> mean = patches.Aggregate((a, b) => a + b) / patches.Length;
            return patches.Select(patch => patch - mean);
        }));

    private static Matrix<double> Covariance(NoiseSpectrum spectrum, Place[] shape)
    {
        Matrix<double> byDistance = CreateMatrix.Dense(8, 8, (dx, dy) => PlainMap.Covariance(spectrum, dx, dy));
        return CreateMatrix.Dense(shape.Length, shape.Length, (i, j) =>
            shape[i].Z == shape[j].Z ? byDistance[Math.Abs(shape[i].X - shape[j].X), Math.Abs(shape[i].Y - shape[j].Y)] : 0);
    }

    /// <summary>The map as seen from a region that begins one pixel outside the image.</summary>
    private sealed class LocalNoise(NoiseMap map, Plain region)
    {
        private readonly Plain _levels = region.Map((x, y, z, c) =>
            PlainMap.At(map.Surface(cell => (float)Math.Pow(cell[c].Sigma, 2)), x - 1, y - 1, z));

        private readonly Dictionary<Place, NoiseSpectrum> _shapes = [];

        public double Level(int c, Place at) => _levels[at.X, at.Y, at.Z, c];

        public NoiseSpectrum Shape(int c, Place at)
        {
            Place zone = (at.X / 32 * 32, at.Y / 32 * 32, c);
            return _shapes.TryGetValue(zone, out NoiseSpectrum known)
                ? known
                : _shapes[zone] = ZoneShapes.ShapeOf(map.Within(new(zone.X - 1, zone.Y - 1, 0, 32, 32, region.Depth), 0)[c]);
        }
    }

    private sealed class Sums(Plain like)
    {
        private readonly (double Sum, double Weight)[,,,] _cells =
            new (double, double)[like.Width, like.Height, like.Depth, like.Channels];

        public void Add(Place at, Place[] shape, int c, Vector<double> values, Func<Place, double> weight)
        {
            foreach ((int i, Place p) in shape.Index())
            {
                ref (double Sum, double Weight) cell = ref _cells[at.X + p.X, at.Y + p.Y, at.Z + p.Z, c];
                cell = (cell.Sum + (weight(p) * values[i]), cell.Weight + weight(p));
            }
        }

        public double Mean(int x, int y, int z, int c) => _cells[x, y, z, c] is (var sum, > 0 and var weight) ? sum / weight : 0;
    }
}
