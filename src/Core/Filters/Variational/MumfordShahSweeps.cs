namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Gauss-Seidel sweeps for the Ambrosio-Tortorelli energy. With q running over the m neighbours of p inside the image:
/// <code>
/// v(p) ← (1 + rho²·Σ v(q)) / (1 + alpha·rho·Σ (u(p) − u(q))² + m·rho²)
/// u(p) ← (b·f(p) + Σ c·u(q)) / (b + Σ c),   b = beta / alpha,  c = (w(p)² + w(q)²) / 2
/// </code>
/// Each is the exact minimum in one unknown, so the energy cannot rise. A sweep takes the red squares of a chequerboard
/// and then the black; squares of one colour do not depend on each other, so any order gives the same result.
/// </summary>
internal sealed unsafe class MumfordShahSweeps(
    RowStore store, MumfordShahPlanes planes, double alpha, double beta, double rho, Scratch masks)
{
    /// <summary>A round is one sweep of v and five of u, each in two halves.</summary>
    private const int EdgeHalves = 2, RoundHalves = 12;

    private readonly float* _hasLeft = store.Mask(masks, x => x > 0);
    private readonly float* _hasRight = store.Mask(masks, x => x < store.Size.X - 1);
    private readonly float* _even = store.Mask(masks, x => x % 2 == 0);
    private readonly float* _odd = store.Mask(masks, x => x % 2 == 1);

    public void RunRounds(int rounds, Work work) => Run(0, rounds * RoundHalves, work);

    public void FindEdges(Work work) => Run(0, EdgeHalves, work);

    public void Smooth(Work work) => Run(EdgeHalves, RoundHalves - EdgeHalves, work);

    private void Run(int first, int count, Work work) => Wavefront.Run(work, store, count, scratch =>
    {
        FloatBuffer updated = scratch.Floats(store.PlaneStride * planes.Channels);
        return (half, y) => Sweep((first + half) % RoundHalves, y, updated);
    });

    [MethodImpl(Jit.Hot)]
    private void Sweep(int half, int y, FloatBuffer updated)
    {
        var site = new Site
        {
            U = store.Address(planes.U, y),
            Updated = updated.Address(0, updated.Span.Length),
            HasLeft = _hasLeft,
            HasRight = _hasRight,
            Chosen = (half + y) % 2 == 0 ? _even : _odd,
            Width = store.Width,
            Channel = store.PlaneStride,
            Channels = store.PlaneStride * planes.Channels,
            Above = y > 0 ? -store.RowStride : 0,
            Below = y + 1 < store.Size.Y ? store.RowStride : 0,
        };
        bool edges = half < EdgeHalves;
        if (edges)
        {
            float sensitivity = (float)(alpha * rho / planes.Channels);
            Cpu.Run(new EdgeUpdate(site, store.Address(planes.V, y), sensitivity, (float)(rho * rho)));
        }
        else
        {
            Cpu.Run(new ImageUpdate(site, store.Address(planes.W, y), (float)Math.Clamp(2 * beta / alpha, 1e-30, 1e30)));
        }

        // The row is written afterwards: a load that overlaps the store just before it would stall the processor.
        for (int channel = 0; channel < (edges ? 1 : planes.Channels); channel++)
        {
            Span<float> row = store.Row(edges ? planes.V : planes.U + channel, y);
            updated.Span.Slice((int)(channel * store.PlaneStride), row.Length).CopyTo(row);
        }
    }

    /// <summary>A row, its masks and the distances to its neighbours, which are 0 where it has none.</summary>
    private struct Site
    {
        public float* U, Updated, HasLeft, HasRight, Chosen;
        public nint Width, Channel, Channels, Above, Below;
    }

    private readonly struct EdgeUpdate(Site site, float* edges, float sensitivity, float coupling) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Site s = site;
            T one = T.Of(1), hasAbove = T.Of(s.Above == 0 ? 0 : 1), hasBelow = T.Of(s.Below == 0 ? 0 : 1);
            for (nint x = 0; x < s.Width; x += T.Count)
            {
                T hasLeft = T.Load(s.HasLeft + x), hasRight = T.Load(s.HasRight + x), squares = default;
                for (float* u = s.U + x, end = u + s.Channels; u < end; u += s.Channel)
                {
                    T centre = T.Load(u), left = (T.Load(u - 1) - centre) * hasLeft, right = (T.Load(u + 1) - centre) * hasRight;
                    T above = T.Load(u + s.Above) - centre, below = T.Load(u + s.Below) - centre;
                    squares += T.MultiplyAdd(left, left, right * right) + T.MultiplyAdd(above, above, below * below);
                }

                float* v = edges + x;
                T around = T.MultiplyAdd(T.Load(v - 1), hasLeft, T.Load(v + 1) * hasRight)
                    + T.MultiplyAdd(T.Load(v + s.Above), hasAbove, T.Load(v + s.Below) * hasBelow);

                // v = (1 + rho²·Σ v(q)) / (1 + m·rho² + alpha·rho·Σ (u(p) − u(q))²), in the lanes of this colour.
                T flat = T.MultiplyAdd(hasLeft + hasRight + hasAbove + hasBelow, T.Of(coupling), one);
                T best = T.MultiplyAdd(around, T.Of(coupling), one) / T.MultiplyAdd(squares, T.Of(sensitivity), flat);
                T.Store(s.Updated + x, T.IfLess(T.Load(s.Chosen + x), one, T.Load(v), best));
            }
        }
    }

    /// <param name="fidelity">Twice b, because the weights c are not halved here.</param>
    private readonly struct ImageUpdate(Site site, float* edges, float fidelity) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Site s = site;
            T b = T.Of(fidelity), hasAbove = T.Of(s.Above == 0 ? 0 : 1), hasBelow = T.Of(s.Below == 0 ? 0 : 1);
            for (nint x = 0; x < s.Width; x += T.Count)
            {
                float* w = edges + x, updated = s.Updated + x;
                T own = T.Load(w) * T.Load(w);
                T left = Link(own, w - 1) * T.Load(s.HasLeft + x), right = Link(own, w + 1) * T.Load(s.HasRight + x);
                T above = Link(own, w + s.Above) * hasAbove, below = Link(own, w + s.Below) * hasBelow;
                T share = T.Load(s.Chosen + x) / (left + right + (above + below) + b);
                for (float* u = s.U + x, end = u + s.Channels; u < end; u += s.Channel, updated += s.Channel)
                {
                    // The change in u is (b·(f − u) + Σ c·(u(q) − u)) / (b + Σ c).
                    T centre = T.Load(u), pull = (T.Load(u - s.Channels) - centre) * b;
                    pull = T.MultiplyAdd(T.Load(u - 1) - centre, left, T.MultiplyAdd(T.Load(u + 1) - centre, right, pull));
                    pull = T.MultiplyAdd(T.Load(u + s.Above) - centre, above, pull);
                    pull = T.MultiplyAdd(T.Load(u + s.Below) - centre, below, pull);
                    T.Store(updated, T.MultiplyAdd(pull, share, centre));
                }
            }
        }

        /// <summary>w(p)² + w(q)².</summary>
        [MethodImpl(Jit.Inline)]
        private static T Link<T>(T own, float* neighbour)
            where T : struct, IVector<T>
        {
            T other = T.Load(neighbour);
            return T.MultiplyAdd(other, other, own);
        }
    }
}
