namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// The two measures that look along an edge. N is the unit gradient of the blurred image, over all its channels, and q runs
/// over six pixels along the edge through p, up to three steps each way:
/// <code>
/// direction:   phi = exp(mean(N(p)·N(q)) − 1)
/// continuity:  phi = exp(−(h / 0.4)²),   h = max(0, mean((1 − v(q))·N(p)·N(q)))
/// </code>
/// </summary>
internal sealed unsafe class EdgeAlignment(Scratch scratch, int channels, Extent image, double squaredThreshold)
{
    private const int Steps = 3;
    private const float SupportScale = 0.4f;

    /// <summary>A gradient under this share of the edge threshold is rounding, and has no direction.</summary>
    private const double FlatShare = 1e-6;

    private static readonly GaussianKernel Kernel = new(1);

    private readonly GaussianBlur _blur = new(scratch, ContextFeedback.TileSize, ContextFeedback.Halo);
    private readonly Block _blurred = new(scratch, 1, ContextFeedback.TileSize, ContextFeedback.Halo);
    private readonly Block _normals = new(scratch, 2 * channels, ContextFeedback.TileSize, ContextFeedback.Halo);
    private readonly Block _tangent = new(scratch, 2, ContextFeedback.TileSize, ContextFeedback.Halo);
    private readonly Block _means = new(scratch, 2, ContextFeedback.TileSize, ContextFeedback.Halo);

    /// <summary>
    /// Multiplies <paramref name="direction"/> and <paramref name="continuity"/>, where given, by their measures.
    /// </summary>
    public void Measure(Block u, Block v, Tile tile, Block? direction, Block? continuity)
    {
        int stride = _blurred.RowStride;
        for (int channel = 0; channel < channels; channel++)
        {
            _blur.Apply(Kernel, u, channel, _blurred, 0, tile.AtOrigin().Grow(Extent.Radius(Steps + 1, volume: false)));
            Rows.AddScaled(_normals.Plane(2 * channel), _blurred.Plane(0, 1), _blurred.Plane(0, -1), -1);
            Rows.AddScaled(_normals.Plane((2 * channel) + 1), _blurred.Plane(0, stride), _blurred.Plane(0, -stride), -1);
        }

        Tile around = tile.AtOrigin().Grow(Extent.Radius(Steps, volume: false)).InWholeVectors();
        float flat = (float)Math.Max(1e-36, 4 * FlatShare * FlatShare * squaredThreshold);
        Cpu.Run(new Normalise(_normals, _tangent, around, flat));
        AverageAlongEdges(v, tile);
        if (direction is not null)
        {
            Rows.Map(direction.Plane(0), default(Consistency), direction.Plane(0), _means.Plane(0));
        }

        if (continuity is not null)
        {
            Rows.Map(continuity.Plane(0), default(Support), continuity.Plane(0), _means.Plane(1));
        }
    }

    /// <summary>Every pixel reads from its own places, so this part is scalar.</summary>
    [MethodImpl(Jit.Hot)]
    private void AverageAlongEdges(Block v, Tile tile)
    {
        Tile region = tile.AtOrigin();
        var reach = Extent.Radius(Steps, volume: false);
        float* normals = _normals.Corner(region, reach), edges = v.Corner(region, reach);
        float* tangent = _tangent.Corner(region), means = _means.Corner(region);
        nint stride = v.RowStride, plane = v.ChannelStride, components = 2 * channels * plane;
        for (int y = 0; y < tile.Height; y++)
        {
            int up = -Math.Min(Steps, tile.Y + y), down = Math.Min(Steps, image.Y - 1 - tile.Y - y);
            for (int x = 0; x < tile.Width; x++)
            {
                int left = -Math.Min(Steps, tile.X + x), right = Math.Min(Steps, image.X - 1 - tile.X - x);
                nint p = (y * stride) + x;
                float tx = tangent[p], ty = tangent[p + plane], agreement = 0, support = 0;
                for (int i = 0; i < 2 * Steps; i++)
                {
                    float t = i < Steps ? i - Steps : i - Steps + 1;
                    nint q = p + (Nearest(t * ty, up, down) * stride) + Nearest(t * tx, left, right);
                    float cosine = 0;
                    for (nint k = 0; k < components; k += 2 * plane)
                    {
                        cosine += (normals[p + k] * normals[q + k]) + (normals[p + k + plane] * normals[q + k + plane]);
                    }

                    agreement += cosine;
                    support += (1 - edges[q]) * cosine;
                }

                means[p] = agreement / (2 * Steps);
                means[p + plane] = support / (2 * Steps);
            }
        }
    }

    /// <summary>The shift makes the number positive, so that truncating it rounds down.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Nearest(float offset, int low, int high) =>
        Math.Min(Math.Max((int)(offset + Steps + 0.5f) - Steps, low), high);

    /// <summary>Turns gradients into N, and finds the edge's direction from the channel in which it is strongest.</summary>
    private readonly struct Normalise(Block normals, Block tangent, Tile region, float flat) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* gradients = normals.Corner(region), directions = tangent.Corner(region);
            nint plane = normals.ChannelStride, components = normals.Channels * plane;
            T one = T.Of(1), least = T.Of(flat);
            for (nint row = 0; row < region.Height * normals.RowStride; row += normals.RowStride)
            {
                for (nint p = row; p < row + region.Width; p += T.Count)
                {
                    T total = default, strongest = default, tx = default, ty = default;
                    for (nint k = 0; k < components; k += 2 * plane)
                    {
                        T gx = T.Load(gradients + p + k), gy = T.Load(gradients + p + k + plane), square = (gx * gx) + (gy * gy);
                        tx = T.IfLess(strongest, square, default(T) - gy, tx);
                        ty = T.IfLess(strongest, square, gx, ty);
                        strongest = T.Max(strongest, square);
                        total += square;
                    }

                    T toUnit = T.IfLess(least, total, one / T.Sqrt(total), default);
                    for (nint k = 0; k < components; k += plane)
                    {
                        T.Store(gradients + p + k, T.Load(gradients + p + k) * toUnit);
                    }

                    toUnit = T.IfLess(least, total, one / T.Sqrt(strongest), default);
                    T.Store(directions + p, tx * toUnit);
                    T.Store(directions + p + plane, ty * toUnit);
                }
            }
        }
    }

    /// <summary>phi·exp(mean cosine − 1).</summary>
    private readonly struct Consistency : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T phi, T cosine, T unused)
            where T : struct, IVector<T> => phi * VectorMath.Exp2((T.Min(cosine, T.Of(1)) - T.Of(1)) * T.Of(VectorMath.Log2E));
    }

    /// <summary>phi·exp(−(h / 0.4)²).</summary>
    private readonly struct Support : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T phi, T support, T unused)
            where T : struct, IVector<T>
        {
            T h = T.Max(support, default);
            return phi * VectorMath.Exp2(h * h * T.Of(-VectorMath.Log2E / (SupportScale * SupportScale)));
        }
    }
}
