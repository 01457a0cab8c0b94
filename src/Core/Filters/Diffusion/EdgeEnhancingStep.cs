namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// One step of edge-enhancing diffusion. Each cell of 2×2 pixels has a structure tensor, averaged over the channels, with
/// largest eigenvalue s along the unit vector n. It links its six pairs of pixels:
/// <code>
/// g = 1 − exp(−3.31488 / (s / Contrast²)⁴),   M = [a b; b c] = I + (g − 1)·n·nᵀ,   z = 0.4·(a + c) + 0.2·|b|
/// horizontal (a − z) / 2,   vertical (c − z) / 2,   falling diagonal (z + b) / 2,   rising diagonal (z − b) / 2
/// </code>
/// Some links are negative. That is what keeps an oblique edge sharp, and why the result can overshoot.
/// </summary>
/// <param name="links">Scratch for the four kinds of link, times tau, at each cell's first pixel.</param>
internal sealed unsafe class EdgeEnhancingStep(Regulariser regulariser, double contrast, float tau, Block links) : IDiffusionStep
{
    /// <summary>The root of eᶜ = 1 + 8·c, which puts the greatest flow at a gradient of the contrast.</summary>
    private const float FluxConstant = 3.31488f;

    /// <summary>
    /// Beyond these values of s / Contrast², g is 1 or 0 to a float's precision, and the fourth power would overflow.
    /// </summary>
    private const float Flattest = 0.01f, Steepest = 1000;

    /// <summary>Divisors are at least this, for cells with no gradient or no direction.</summary>
    private const float LeastTrace = 1e-35f, LeastCoherence = 1e-6f;

    /// <summary>The shares of a + c and of |b| in z.</summary>
    private const float OfTrace = 0.4f, OfShear = 0.2f;

    private static readonly Extent One = new(1, 1, 0);

    public void Advance(Block now, Block next, Tile region)
    {
        Block guide = regulariser.Apply(now, region.Grow(One));
        Tile cells = new(region.X - 1, region.Y - 1, 0, region.Width + 1, region.Height + 1, 1);
        Cpu.Run(new Link(guide, links, cells.InWholeVectors(), (float)(0.25 / (now.Channels * contrast * contrast)), tau));
        Cpu.Run(new Flow(now, links, next, region.InWholeVectors()));
    }

    private readonly struct Link(Block guide, Block links, Tile cells, float sensitivity, float tau) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* source = guide.Corner(cells with { Width = cells.Width + 1, Height = cells.Height + 1 });
            float* target = links.Corner(cells);
            nint down = guide.RowStride, plane = guide.ChannelStride, planes = plane * guide.Channels;
            T one = T.Of(1), half = T.Of(0.5f), step = T.Of(tau / 2), scale = T.Of(sensitivity / 2);
            for (int row = 0; row < cells.Height; row++)
            {
                for (nint p = row * down, end = p + cells.Width; p < end; p += T.Count)
                {
                    T xx = default, xy = default, yy = default;
                    for (float* u = source + p, last = u + planes; u < last; u += plane)
                    {
                        // The cell's diagonals give twice its gradient.
                        T falling = T.Load(u + down + 1) - T.Load(u), rising = T.Load(u + 1) - T.Load(u + down);
                        T gx = falling + rising, gy = falling - rising;
                        xx = T.MultiplyAdd(gx, gx, xx);
                        xy = T.MultiplyAdd(gx, gy, xy);
                        yy = T.MultiplyAdd(gy, gy, yy);
                    }

                    // The cosine and sine of twice the angle of n. Dividing by the trace first keeps their squares in range.
                    T trace = xx + yy, perTrace = one / T.Max(trace, T.Of(LeastTrace));
                    T cosine = (xx - yy) * perTrace, sine = (xy + xy) * perTrace;
                    T coherence = T.Sqrt(T.MultiplyAdd(cosine, cosine, sine * sine));

                    // The larger eigenvalue is trace·(1 + coherence) / 2, here over Contrast². Blocked is (1 − g) / 2.
                    T s = T.Min(T.Max(T.MultiplyAdd(trace, coherence, trace) * scale, T.Of(Flattest)), T.Of(Steepest));
                    T square = s * s;
                    T blocked = half * VectorMath.Exp2(T.Of(-FluxConstant * VectorMath.Log2E) / (square * square));

                    // Channels that disagree about the direction can leave none; then both axes are slowed alike.
                    T turned = blocked / T.Max(coherence, T.Of(LeastCoherence)), mean = one - blocked;

                    // a, c = mean ∓ turned·cosine, and b = −turned·sine.
                    T minusB = turned * sine, z = T.MultiplyAdd(mean, T.Of(2 * OfTrace), T.Abs(minusB) * T.Of(OfShear));
                    float* link = target + p;
                    T.Store(link, (mean - z - (turned * cosine)) * step);
                    T.Store(link + plane, (mean - z + (turned * cosine)) * step);
                    T.Store(link + (2 * plane), (z - minusB) * step);
                    T.Store(link + (3 * plane), (z + minusB) * step);
                }
            }
        }
    }

    private readonly struct Flow(Block now, Block links, Block next, Tile region) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* source = now.Corner(region, One), weights = links.Corner(region, One);
            nint toNext = (nint)(next.Corner(region) - source), down = now.RowStride;
            nint plane = now.ChannelStride, planes = plane * now.Channels;
            for (int row = 0; row < region.Height; row++)
            {
                for (nint p = row * down, end = p + region.Width; p < end; p += T.Count)
                {
                    float* flat = weights + p, upright = flat + plane, falling = upright + plane, rising = falling + plane;

                    // A straight link is shared by the two cells beside it, and a diagonal lies in one.
                    T west = T.Load(flat - 1) + T.Load(flat - down - 1), east = T.Load(flat) + T.Load(flat - down);
                    T north = T.Load(upright - down) + T.Load(upright - down - 1), south = T.Load(upright) + T.Load(upright - 1);
                    T northWest = T.Load(falling - down - 1), southEast = T.Load(falling);
                    T northEast = T.Load(rising - down), southWest = T.Load(rising - 1);
                    for (float* u = source + p, last = u + planes; u < last; u += plane)
                    {
                        T centre = T.Load(u);
                        T straight = Pair(u, 1, centre, west, east) + Pair(u, down, centre, north, south);
                        T oblique = Pair(u, down + 1, centre, northWest, southEast)
                            + Pair(u, down - 1, centre, northEast, southWest);
                        T.Store(u + toNext, centre + (straight + oblique));
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static T Pair<T>(float* u, nint offset, T centre, T before, T after)
            where T : struct, IVector<T> =>
                T.MultiplyAdd(T.Load(u - offset) - centre, before, (T.Load(u + offset) - centre) * after);
    }
}
