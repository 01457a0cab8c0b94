using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// The parts of a picture that a computer drew: text, rules and panels on an exactly even ground. They have no noise, whatever a
/// photo beside them has. Burnt-out paper and the dark between photons are even too, but lone pixels are strewn all over them.
/// </summary>
internal sealed class DrawnParts
{
    private const int Side = NoiseMap.CellSize;

    /// <summary>
    /// A cell is drawn if one colour has this share of it, and the rest differ from that by this share of the span.
    /// </summary>
    private const double LeastGround = 0.3, LeastContrast = 0.08;

    /// <summary>
    /// The share of such cells that may have lone pixels, and the least share of the picture that they must be.
    /// </summary>
    private const double MostStrewn = 0.25, LeastShare = 0.05;

    /// <summary>
    /// Beside a drawing, noise under this many levels is no more than the rounding of a gradient or a clean picture.
    /// </summary>
    private const double Faint = 1.5, MostlyDrawn = 0.25;

    /// <summary>A photo is what has no even spot in a square of this radius.</summary>
    private const int PhotoRadius = 5;

    private readonly Raster _image;
    private readonly Plane<bool> _drawn;
    private readonly int _across;

    private DrawnParts(Raster image, Plane<bool> drawn, int across) => (_image, _drawn, _across) = (image, drawn, across);

    public bool IsAll => !_drawn.Span.Contains(false);

    /// <summary>Null if there are none, and for a volume.</summary>
    public static DrawnParts? Find(Raster image, NoiseMap map, Work work)
    {
        (int across, int down) = (((image.Width - 1) / Side) + 1, ((image.Height - 1) / Side) + 1);
        if (image.IsVolume || Math.Min(across, down) < 2)
        {
            return null;
        }

        var cells = new (bool HasGround, bool IsDrawn, List<long>? Lone)[across * down];
        var span = new Lazy<double>(() => Samples.FiniteSpan(image.Planes) is var (low, high) ? (double)high - low : 0);
        void ReadAll(bool lined) => Scheduler.For(work, down, _ => [MethodImpl(Jit.Hot)] (row) =>
        {
            for (int column = 0; column < across; column++)
            {
                if (TileOf(image, column, row) is var cell && IsLined(image, cell) == lined)
                {
                    cells[(row * across) + column] = Read(image, cell, span);
                }
            }
        });
        ReadAll(lined: true);
        int drawn = cells.Count(cell => cell.IsDrawn);
        if (drawn < LeastShare * cells.Length)
        {
            return null;
        }

        ReadAll(lined: false);
        bool strewn = cells.Count(cell => cell.Lone is not null) > MostStrewn * cells.Count(cell => cell.HasGround)
            && !Scatter.IsRegular([.. cells.SelectMany(cell => cell.Lone ?? []).Order()], image.Width);
        if (strewn)
        {
            return null;
        }

        // What is left counts as a photo only where it is three cells wide and high. Smaller things are icons and dense print.
        Plane<bool> photo = cells.Select((cell, i) => !cell.IsDrawn
            && (drawn < MostlyDrawn * cells.Length || map.Within(TileOf(image, i % across, i / across), 0).Sigma >= Faint))
                .ToArray();
        return new(image, Morphology.Not(Morphology.Open(photo, across, 1)), across);
    }

    /// <summary>Puts the drawn pixels back into a filtered image that the caller still owns.</summary>
    public void Restore(Raster filtered, Work work)
    {
        // The edge of a photo runs through cells, so there each pixel is judged by itself.
        Plane<bool> nearDrawn = Morphology.Dilate(_drawn, _across, 1), nearPhoto =
            Morphology.Dilate(Morphology.Not(_drawn), _across, 2);
        Plane<bool> photo = Morphology.Open(Morphology.Not(EvenSpots(work)), _image.Width, PhotoRadius);
        Scheduler.ForEachRow(work, _image.Size, [MethodImpl(Jit.Hot)] (y, _) =>
        {
            for (int x = 0, p = y * _image.Width; x < _image.Width; x++, p++)
            {
                int cell = (y / Side * _across) + (x / Side);
                for (int channel = 0; nearDrawn[cell] && !(nearPhoto[cell] && photo[p]) && channel < _image.Channels; channel++)
                {
                    filtered.Planes[channel][p] = _image.Planes[channel][p];
                }
            }
        });
    }

    private static Tile TileOf(Raster image, int column, int row) =>
        new(column * Side, row * Side, 0, Math.Min(Side, image.Width - (column * Side)),
            Math.Min(Side, image.Height - (row * Side)), 1);

    [MethodImpl(Jit.Hot)]
    private static (bool HasGround, bool IsDrawn, List<long>? Lone) Read(Raster image, Tile cell, Lazy<double> span)
    {
        (Plane<float> first, Plane<float> last, int width) = (image.Planes[0], image.Planes[^1], image.Width);
        [MethodImpl(Jit.Inline)]
        bool Same(int p, int q) => first[p] == first[q] && last[p] == last[q];

        // The ground is the colour of the longest run.
        (int area, int longest, int ground, int likeLeft, int likeAbove) = (cell.Width * cell.Height, 0, 0, 0, 0);
        for (int y = cell.Y; y < cell.Y + cell.Height; y++)
        {
            for (int x = cell.X, p = (y * width) + x, run = 0; x < cell.X + cell.Width; x++, p++)
            {
                run = x > 0 && Same(p, p - 1) ? run + 1 : 0;
                (longest, ground) = run > longest ? (run, p) : (longest, ground);
                (likeLeft, likeAbove) =
                    (likeLeft + (run > 0 || x == 0 ? 1 : 0), likeAbove + (y == 0 || Same(p, p - width) ? 1 : 0));
            }
        }

        bool isGradient = likeLeft == area || likeAbove == area;
        if (longest < 3 && !isGradient)
        {
            return default;
        }

        (int onGround, double contrast, List<long>? lone) = (0, 0, null);
        for (int i = 0, x = cell.X, y = cell.Y; i < area; i++, x++)
        {
            (x, y) = x < cell.X + cell.Width ? (x, y) : (cell.X, y + 1);
            int p = (y * width) + x;
            onGround += Same(p, ground) ? 1 : 0;
            contrast += Math.Max(Math.Abs(first[p] - first[ground]), Math.Abs(last[p] - last[ground]));
            if (!Same(p, ground) && x > 0 && y > 0 && x < width - 1 && y < image.Height - 1
                && Same(p - 1, ground) && Same(p + 1, ground) && Same(p - width, ground) && Same(p + width, ground)
                && Same(p - width - 1, ground) && Same(p + width + 1, ground) && Same(p - width + 1, ground)
                    && Same(p + width - 1, ground))
            {
                (lone ??= []).Add(p);
            }
        }

        // Clipped noise has much ground too, but in scraps. Print leaves gaps between its lines.
        bool hasGround = onGround >= LeastGround * area;
        bool isPrint = hasGround && IsLined(image, cell)
            && contrast >= LeastContrast * span.Value * (area - onGround);
        return (hasGround, isGradient || isPrint, hasGround ? lone : null);
    }

    /// <summary>
    /// Whether a line of one colour runs right across or down a cell, as in any that is drawn and few of a photo.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static bool IsLined(Raster image, Tile cell)
    {
        ReadOnlySpan<float> first = image.Planes[0], last = image.Planes[^1];
        int corner = (cell.Y * image.Width) + cell.X;
        for (int i = 0; i < cell.Height + cell.Width; i++)
        {
            (int p, int step, int left) =
                i < cell.Height
                    ? (corner + (i * image.Width), 1, cell.Width - 1)
                    : (corner + i - cell.Height, image.Width, cell.Height - 1);
            for (; left > 0 && first[p + step] == first[p] && last[p + step] == last[p]; left--)
            {
                p += step;
            }

            if (left == 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The pixels that lie in some 3×3 square of one colour.</summary>
    private Plane<bool> EvenSpots(Work work)
    {
        (Plane<float> first, Plane<float> last, int width) = (_image.Planes[0], _image.Planes[^1], _image.Width);
        var centres = new Plane<bool>(first.Length);
        Scheduler.ForEachRow(work, _image.Size, [MethodImpl(Jit.Hot)] (y, _) =>
        {
            for (int p = (y * width) + 1; y > 0 && y < _image.Height - 1 && p < ((y + 1) * width) - 1; p++)
            {
                bool even = true;
                for (int i = 0; i < 9 && even; i++)
                {
                    int q = p + (((i / 3) - 1) * width) + (i % 3) - 1;
                    even = first[q] == first[p] && last[q] == last[p];
                }

                centres[p] = even;
            }
        });
        return Morphology.Dilate(centres, width, 1);
    }
}
