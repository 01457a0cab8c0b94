namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Solves the system of <see cref="LineSolver"/> down the columns, one band of rows at a time, so that the work can be done while
/// the band is in the cache for its rows. Walking down whole columns would spend most of its time waiting for memory.
/// <para>
/// The last row of a band is its seam. <see cref="Reduce"/> eliminates the other rows, which leaves a small system for the seams;
/// <see cref="SolveSeams"/> solves it; and <see cref="Finish"/> fills in the rows between two known seams. The result is exact.
/// </para>
/// </summary>
internal sealed unsafe class ColumnSolver
{
    /// <summary>The channel of the weights between a row and the next.</summary>
    private const int Down = 1;

    /// <summary>Counts and couplings stay above this, which keeps their products clear of slow denormal numbers.</summary>
    private const float Least = 1e-15f;

    private readonly Raster _levels, _weights;
    private readonly int _bandHeight, _bands, _channels;
    private readonly float _lambda;

    /// <summary>
    /// A row for each band. It has what the band gives to its own seam (a mean for each channel, and how many samples that stands
    /// for), then the same for the seam above, and last the coupling between the two seams.
    /// </summary>
    private readonly Raster _seams;

    public ColumnSolver(Raster levels, Raster weights, float lambda)
    {
        (_levels, _weights, _channels, _lambda) = (levels, weights, levels.Channels, lambda);
        _bandHeight = LineSolver.Bands(levels.Size).TileSize.Y;
        _bands = ((levels.Height - 1) / _bandHeight) + 1;
        _seams = Planes.Allocate(levels.Size with { Y = _bands }, Coupling + 1);
    }

    private int OwnCount => _channels;

    private int AboveMeans => _channels + 1;

    private int AboveCount => AboveMeans + _channels;

    private int Coupling => AboveCount + 1;

    /// <summary>
    /// One thread's way to reduce a band. A row with the count g, the coupling k to the seam above and c to the next row is
    /// replaced by what it passes on. With D = g + k + c, the seam gets its mean with the count k·g / D, the next row gets it
    /// with c·g / D, and the two are coupled by k·c / D.
    /// </summary>
    public Action<Tile> Reduce(Scratch scratch)
    {
        // The state has the planes of a row of seams, and after them the next row's samples and its coupling.
        var state = new Block(scratch, Coupling + 1 + _channels + 1, new(_levels.Width, 1, 1), default);
        return [MethodImpl(Jit.Hot)] (band) =>
        {
            Span<float> Row(int plane) => state.Row(plane, 0, 0, 0, band.Width);
            for (int c = 0; c < _channels; c++)
            {
                _levels.Row(c, band.Y, band.Z).CopyTo(Row(c));
                Row(c).CopyTo(Row(AboveMeans + c));
            }

            Row(OwnCount).Fill(1);
            Row(AboveCount).Fill(Least);
            Rows.Scale(Row(Coupling), _weights.Row(Down, Math.Max(0, band.Y - 1), band.Z), band.Y > 0 ? _lambda : 0);
            for (int y = band.Y + 1; y < band.Y + band.Height; y++)
            {
                for (int c = 0; c <= _channels; c++)
                {
                    (c < _channels ? _levels.Row(c, y, band.Z) : _weights.Row(Down, y - 1, band.Z)).CopyTo(Row(Coupling + 1 + c));
                }

                Cpu.Run(new Elimination(state, _channels, Cpu.Pad(band.Width), _lambda));
            }

            for (int plane = 0; plane <= Coupling; plane++)
            {
                Row(plane).CopyTo(_seams.Row(plane, band.Y / _bandHeight, band.Z));
            }
        };
    }

    /// <summary>The same recurrence as along a line, but each seam stands for many samples. Its mean becomes its value.</summary>
    public void SolveSeams(Work work) =>
        Scheduler.ForEachTile(work, new TileGrid(_seams.Size, new(1024, _bands, 1)), _ => strip =>
    {
        for (int j = 0; j < _bands; j++)
        {
            if (j + 1 < _bands)
            {
                Pool(j, AboveMeans, j + 1);
            }

            if (j > 0)
            {
                // The coupling becomes e, and the count of the seam above becomes e·g.
                Rows.Map(At(Coupling, j), new LineSolver.Follow(1), At(Coupling, j), At(OwnCount, j - 1));
                Rows.Multiply(At(OwnCount, j - 1), At(OwnCount, j - 1), At(Coupling, j));
                Pool(j, 0, j - 1);
            }
        }

        for (int j = _bands - 2; j >= 0; j--)
        {
            for (int c = 0; c < _channels; c++)
            {
                Rows.Map(At(c, j), default(LineSolver.Result), At(c, j), At(c, j + 1), At(Coupling, j + 1));
            }
        }

        Span<float> At(int plane, int band) => _seams.Row(plane, band, strip.Z).Slice(strip.X, strip.Width);

        // Adds other means, which the count follows, to a seam's own. That count is left as their share of the sum.
        void Pool(int seam, int firstMean, int band)
        {
            Span<float> share = At(firstMean + _channels, band);
            Rows.AddScaled(At(OwnCount, seam), At(OwnCount, seam), share, 1);
            Rows.Divide(share, share, At(OwnCount, seam));
            for (int c = 0; c < _channels; c++)
            {
                Rows.Map(At(c, seam), default(LineSolver.Result), At(c, seam), At(firstMean + c, band), share);
            }
        }
    });

    /// <summary>One thread's way to finish a band.</summary>
    public Action<Tile> Finish(Scratch scratch)
    {
        var solver = new StackedRows(scratch, _levels.Width, _bandHeight, _channels, _lambda);
        return band =>
        {
            int j = band.Y / _bandHeight;
            for (int c = 0; c < _channels; c++)
            {
                _seams.Row(c, j, band.Z).CopyTo(_levels.Row(c, band.Y + band.Height - 1, band.Z));
            }

            solver.Solve(
                band.Height,
                (c, i) => i < 0 ? _seams.Row(c, j - 1, band.Z) : _levels.Row(c, band.Y + i, band.Z),
                i => _weights.Row(Down, band.Y + i, band.Z),
                isFirstKnown: j > 0,
                isLastKnown: true);
        };
    }

    /// <summary>One row's step of <see cref="Reduce"/>.</summary>
    private readonly struct Elimination(Block state, int channels, int width, float lambda) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            nint plane = state.ChannelStride, group = (channels + 1) * plane, toCount = channels * plane;
            T one = T.Of(1), least = T.Of(Least), scale = T.Of(lambda);
            for (float* own = state.Address(0, 0, 0, width), end = own + width; own < end; own += T.Count)
            {
                float* above = own + group, coupling = above + group, next = coupling + plane;
                T g = T.Load(own + toCount), k = T.Load(coupling), c = scale * T.Load(next + toCount);
                T overD = one / T.Max(g + k + c, least), given = k * g * overD;
                T aboveCount = T.Load(above + toCount) + given, nextCount = T.MultiplyAdd(c * g, overD, one);
                T aboveShare = given / T.Max(aboveCount, least), nextShare = one / nextCount;
                T.Store(above + toCount, aboveCount);
                T.Store(own + toCount, nextCount);
                T.Store(coupling, T.Max(k * c * overD, least));
                for (nint i = 0; i < toCount; i += plane)
                {
                    T mean = T.Load(own + i), aboveMean = T.Load(above + i);
                    T.Store(above + i, T.MultiplyAdd(mean - aboveMean, aboveShare, aboveMean));
                    T.Store(own + i, T.MultiplyAdd(T.Load(next + i) - mean, nextShare, mean));
                }
            }
        }
    }
}
