namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Smooths one tile at a time, from the top down. Descriptors are over thirty floats a pixel, so they are kept only for
/// the rows under the search window, in a ring.
/// </summary>
internal sealed unsafe class RegionWorker<TDistance> : IVectorKernel
    where TDistance : struct, IRegionDistance
{
    private const int Band = RegionPairs.Rows, Lanes = Cpu.MaxLanes;

    private readonly RegionSearch _search;
    private readonly Raster _input;
    private readonly Raster _output;
    private readonly CancellationToken _cancellation;
    private readonly RegionFeatures _features;
    private readonly PatchStatistics _statistics;
    private readonly Block _sums;
    private readonly FloatBuffer _asCentre;
    private readonly FloatBuffer _asNeighbour;
    private readonly FloatBuffer _chroma;
    private readonly FloatBuffer _centres;
    private readonly FloatBuffer _distances;
    private readonly FloatBuffer _spare;
    private readonly FloatBuffer _columns;
    private readonly int _radius;
    private readonly int _width;
    private Tile _tile;

    public RegionWorker(
        RegionSearch search, Raster input, Raster output, Extent size, Scratch scratch, CancellationToken cancellation)
    {
        (_search, _input, _output, _cancellation, _radius) = (search, input, output, cancellation, search.SearchRadius);
        _width = Cpu.Pad(Cpu.Pad(size.X) + (2 * _radius) + RegionPairs.Columns - 1);

        // Whole vectors and whole bands overhang the tile. What they compute there is never stored.
        var padded = new Extent(_width + Lanes - (2 * _radius), size.Y + Band, 1);
        _features = new RegionFeatures(scratch, input.Channels, padded, _radius + search.PatchRadius);
        _statistics = new PatchStatistics(_features.Values, search.PatchRadius, _width, TDistance.PositionScale, scratch);
        _sums = new Block(scratch, input.Channels + 1, padded, default);
        _asCentre = scratch.Floats(RingRows * TDistance.Length * _width);
        _asNeighbour = scratch.Floats(RingRows * TDistance.Length * _width);
        _chroma = scratch.Floats(RingRows * PatchStatistics.ChromaLength * _width);
        _centres = scratch.Floats(Band * TDistance.Length * Lanes);
        _distances = scratch.Floats(Band * (Side + RegionPairs.Columns) * Lanes);
        _spare = scratch.Floats(Side * TDistance.Length * Lanes);
        _columns = scratch.Floats(_width);
        for (int x = 0; x < _width; x++)
        {
            _columns.Span[x] = x;
        }
    }

    private int Side => (2 * _radius) + 1;

    private int RingRows => (2 * _radius) + Band;

    public void Process(Tile tile)
    {
        _tile = tile;
        _features.Load(_input, tile);
        _features.Normalize(_search.Scale);
        _sums.Clear();
        Cpu.Run(this);

        // The sums are of w·(I(q) − I(p)), so that a flat area stays exactly as it is. The last plane is the total weight.
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            Rows.Divide(_sums.Plane(channel), _sums.Plane(channel), _sums.Plane(_input.Channels));
        }

        _sums.StoreChange(_input, _output, tile);
    }

    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        for (int top = 0, described = -_radius; top < _tile.Height; top += Band)
        {
            _cancellation.ThrowIfCancellationRequested();
            while (described < top + Band + _radius)
            {
                DescribeRow<T>(described++);
            }

            for (int x = 0; x < _tile.Width; x += T.Count)
            {
                SearchWindows<T>(x, top);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static VectorList<T> Packed<T>(FloatBuffer buffer)
        where T : struct, IVector<T> => new(buffer.Address(0, buffer.Span.Length), Lanes);

    /// <summary>A row of descriptors, which begins one search radius left of the tile.</summary>
    [MethodImpl(Jit.Inline)]
    private VectorList<T> RingRow<T>(FloatBuffer ring, int y, int length)
        where T : struct, IVector<T> => new(ring.Address((y + _radius) % RingRows * length * _width, length * _width), _width);

    [MethodImpl(Jit.Inline)]
    private VectorList<T> RingRow<T>(FloatBuffer ring, int y)
        where T : struct, IVector<T> => RingRow<T>(ring, y, TDistance.Length);

    [MethodImpl(Jit.Inline)]
    private VectorList<T> ChromaRow<T>(int y)
        where T : struct, IVector<T> => RingRow<T>(_chroma, y, PatchStatistics.ChromaLength);

    [MethodImpl(Jit.Hot)]
    private void DescribeRow<T>(int y)
        where T : struct, IVector<T>
    {
        VectorList<T> statistics = _statistics.Describe<T>(-_radius, y);
        VectorList<T> asCentre = RingRow<T>(_asCentre, y), asNeighbour = RingRow<T>(_asNeighbour, y);
        for (int x = 0; x < _width; x += T.Count)
        {
            T columns = T.Load(_columns.Address(x, T.Count));
            TDistance.Describe(statistics.Shifted(x), columns, T.Of(y), asCentre.Shifted(x), asNeighbour.Shifted(x));
        }

        if (_input.Channels == 3)
        {
            _statistics.DescribeChroma(-_radius, y, ChromaRow<T>(y));
        }
    }

    /// <summary>Takes a vector of pixels in each row of a band through their whole windows.</summary>
    [MethodImpl(Jit.Hot)]
    private void SearchWindows<T>(int x, int top)
        where T : struct, IVector<T>
    {
        VectorList<T> centres = Packed<T>(_centres), distances = Packed<T>(_distances), spare = Packed<T>(_spare);
        for (int row = 0; row < Band; row++)
        {
            VectorList<T> from = RingRow<T>(_asCentre, top + row).Shifted(x + _radius);
            VectorList<T> to = centres.From(row * TDistance.Length);
            for (int i = 0; i < TDistance.Length; i++)
            {
                to[i] = from[i];
            }
        }

        for (int y = top - _radius; y < top + Band + _radius; y++)
        {
            int first = Math.Max(0, y - _radius - top), last = Math.Min(Band - 1, y + _radius - top);
            TDistance.Compare(
                new RegionPairs<T>(centres, RingRow<T>(_asNeighbour, y).Shifted(x), Side, first, last, distances, spare));
            if ((uint)(y - top) < Band)
            {
                // A dot product leaves rounding errors, and a pixel's own weight must be 1 whatever the bandwidth.
                distances[(Band * _radius) + y - top] = T.Of(0);
            }

            for (int row = first; row <= last; row++)
            {
                if (_input.Channels == 1)
                {
                    AddNeighbours<T, Constant.One>(distances.From(row).Start, x, top + row, y);
                }
                else
                {
                    AddChromaDistance(
                        distances.From(row).Start, ChromaRow<T>(top + row).Shifted(x + _radius), ChromaRow<T>(y).Shifted(x));
                    AddNeighbours<T, Constant.Three>(distances.From(row).Start, x, top + row, y);
                }
            }
        }
    }

    /// <summary>
    /// The paper's features cannot see an edge between two colours of equal brightness, and would blur it across the whole
    /// window. So every model also pays the Mahalanobis distance of the mean chromas, in proportion to its own bandwidth.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void AddChromaDistance<T>(float* distance, VectorList<T> centre, VectorList<T> neighbours)
        where T : struct, IVector<T>
    {
        float ratio = (float)(TDistance.DefaultBandwidth / MahalanobisDistance.DefaultBandwidth);
        T first = centre[0], second = centre[1], variance = centre[2], share = T.Of(ratio * ratio);
        nint step = neighbours.Stride;
        for (float* q = neighbours.Start, end = q + Side; q < end; q++, distance += Band * Lanes)
        {
            T a = T.Load(q) - first, b = T.Load(q + step) - second;

            // |cp − cq|² / (vp + vq).
            T chroma = T.MultiplyAdd(a, a, b * b) / (T.Load(q + (2 * step)) + variance);
            T.Store(distance, T.MultiplyAdd(chroma, share, T.Load(distance)));
        }
    }

    /// <summary>Adds one row of the windows around (x, y), each neighbour with the weight exp(−d / 2σ²).</summary>
    [MethodImpl(Jit.Hot)]
    private void AddNeighbours<T, TChannels>(float* distance, int x, int y, int neighbourY)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        Block samples = _features.Samples;
        nint plane = TChannels.Value == 1 ? 0 : samples.ChannelStride;
        float* own = samples.Address(x, y, 0, T.Count);
        float* neighbour = samples.Address(x - _radius, neighbourY, 0, Side - 1 + T.Count);
        T rate = T.Of((float)(-VectorMath.Log2E / (2 * _search.Bandwidth * _search.Bandwidth)));
        T ownRed = T.Load(own), ownGreen = T.Load(own + plane), ownBlue = T.Load(own + (2 * plane));
        T zero = T.Of(0), red = zero, green = zero, blue = zero, total = zero;
        for (float* end = neighbour + Side; neighbour < end; neighbour++, distance += Band * Lanes)
        {
            T weight = VectorMath.Exp2(T.Max(T.Load(distance), zero) * rate);
            total += weight;
            red = T.MultiplyAdd(weight, T.Load(neighbour) - ownRed, red);
            if (TChannels.Value == 3)
            {
                green = T.MultiplyAdd(weight, T.Load(neighbour + plane) - ownGreen, green);
                blue = T.MultiplyAdd(weight, T.Load(neighbour + (2 * plane)) - ownBlue, blue);
            }
        }

        var sums = new VectorList<T>(_sums.Address(x, y, 0, T.Count), _sums.ChannelStride);
        sums[0] += red;
        sums[TChannels.Value] += total;
        if (TChannels.Value == 3)
        {
            sums[1] += green;
            sums[2] += blue;
        }
    }
}
