namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Along every line of one axis, replaces f by the u that minimises Σ (uᵢ − fᵢ)² + λ·wᵢ·(uᵢ₊₁ − uᵢ)². This is Gaussian
/// elimination of a tridiagonal system, in a form that subtracts no two large numbers and keeps a flat line exact:
/// <code>
/// forwards    gᵢ = 1 + eᵢ₋₁·gᵢ₋₁                 how many samples the mean stands for
///             mᵢ = mᵢ₋₁ + (fᵢ − mᵢ₋₁) / gᵢ       the mean of those up to i
///             eᵢ = λ·wᵢ / (λ·wᵢ + gᵢ)            how far uᵢ follows uᵢ₊₁
/// backwards   uᵢ = mᵢ + eᵢ·(uᵢ₊₁ − mᵢ)
/// </code>
/// </summary>
internal static unsafe class LineSolver
{
    /// <summary>So many rows are solved side by side, one in each lane.</summary>
    public const int Band = Cpu.MaxLanes;

    /// <summary>Half a page of memory from each row: enough for the processor to read ahead.</summary>
    private const int StripWidth = 512;

    /// <summary>Fills a band's planes, in which each column's samples lie together: f for each channel, and then w.</summary>
    public delegate void Loader(Tile band, Span<float> planes);

    /// <summary>Turns a band of one channel on its side, into one of the planes that a <see cref="Loader"/> fills.</summary>
    public static Span<float> Load(Raster source, int channel, Tile band, Span<float> planes, int plane)
    {
        Span<float> target = planes.Slice(plane * band.Width * Band, band.Width * Band);
        Span<float> rows = source.Plane(channel, band.Z).Span[(band.Y * band.Width)..];
        Transposition.Copy(rows, band.Width, target, Band, band.Width, band.Height);
        return target;
    }

    public static TileGrid Bands(Extent size) => new(size, new(size.X, Band, 1));

    /// <summary>One thread's way to solve the rows of a band.</summary>
    public static Action<Tile> AlongRows(Raster target, float lambda, Loader load, Scratch scratch)
    {
        (int channels, int width) = (target.Channels, target.Width);
        FloatBuffer planes = scratch.Floats((channels + 1L) * width * Band);
        return [MethodImpl(Jit.Hot)] (band) =>
        {
            // Lanes without a row must not hold what an earlier band left, which could decay into slow denormal numbers.
            planes.Span[..(band.Height < Band ? planes.Span.Length : 0)].Clear();
            load(band, planes.Span);
            Cpu.Run(new BandSolver(planes.Address(0, planes.Span.Length), channels, width, lambda));
            for (int channel = 0; channel < channels; channel++)
            {
                Span<float> rows = target.Plane(channel, band.Z).Span[(band.Y * width)..];
                Transposition.Copy(planes.Span[(channel * width * Band)..], Band, rows, width, band.Height, width);
            }
        };
    }

    /// <summary>In place, across the slices, with the weights of their third channel.</summary>
    public static void AcrossSlices(Raster levels, Raster weights, float lambda, Work work) =>
        Scheduler.ForEachTile(work, new TileGrid(levels.Size, new(StripWidth, 1, levels.Depth)), scratch =>
        {
            var solver = new StackedRows(scratch, StripWidth, levels.Depth, levels.Channels, lambda);
            return strip => solver.Solve(
                levels.Depth,
                (c, z) => levels.Row(c, strip.Y, z).Slice(strip.X, strip.Width),
                z => weights.Row(2, strip.Y, z)[strip.X..]);
        });

    /// <summary>Forwards, f becomes m and w becomes e. Backwards, m becomes u.</summary>
    private readonly struct BandSolver(float* planes, int channels, int width, float lambda) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            nint plane = (nint)width * Band;
            float* values = planes, follows = values + (channels * plane), counts = stackalloc float[Band];
            var follow = new Follow(lambda);
            new Span<float>(counts, Band).Fill(1);
            for (nint i = 0; i < plane; i += T.Count)
            {
                T g = T.Load(counts + (i & (Band - 1))), e = follow.Apply(T.Load(follows + i), g, g);
                T.Store(follows + i, e);
                T.Store(counts + (i & (Band - 1)), default(Count).Apply(e, g, g));
                for (float* f = values + i; i >= Band && f < follows; f += plane)
                {
                    T.Store(f, default(Mean).Apply(T.Load(f), T.Load(f - Band), g));
                }
            }

            for (nint i = plane - Band - T.Count; i >= 0; i -= T.Count)
            {
                T e = T.Load(follows + i);
                for (float* m = values + i; m < follows; m += plane)
                {
                    T.Store(m, default(Result).Apply(T.Load(m), T.Load(m + Band), e));
                }
            }
        }
    }

    internal readonly struct Mean : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T f, T before, T g)
            where T : struct, IVector<T> => before + ((f - before) / g);
    }

    internal readonly struct Follow(float lambda) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T w, T g, T unused)
            where T : struct, IVector<T> => T.Of(lambda) * w / T.MultiplyAdd(T.Of(lambda), w, g);
    }

    internal readonly struct Count : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T e, T g, T unused)
            where T : struct, IVector<T> => T.MultiplyAdd(e, g, T.Of(1));
    }

    internal readonly struct Result : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T m, T after, T e)
            where T : struct, IVector<T> => T.MultiplyAdd(after - m, e, m);
    }
}
