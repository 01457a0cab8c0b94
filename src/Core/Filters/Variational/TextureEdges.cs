namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Tells the boundary of a texture from the edges inside it. A disc around each pixel is halved in four directions, and the
/// halves A and B are compared by the rank-sum effect size t = |Σ sign(a − b)| / (|A|·|B|). The confidence rises from 0 to 1
/// as the largest t of any direction and channel goes from 0.4 to 0.6.
/// </summary>
internal static unsafe class TextureEdges
{
    private const int Radius = 5;
    private const float NoEdge = 0.4f, SureEdge = 0.6f;

    private static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (1, 1), (1, -1)];

    public static void Measure(Block input, Block confidence, Tile region)
    {
        confidence.Clear();
        foreach ((int dx, int dy) in Directions)
        {
            int[] half =
            [
                .. from k in Extent.Radius(Radius, volume: false).Offsets()
                   where (k.X * k.X) + (k.Y * k.Y) <= Radius * Radius && (k.X * dx) + (k.Y * dy) > 0
                   select input.Distance(k),
            ];
            Cpu.Run(new RankSum(input, confidence, region.InWholeVectors(), half));
        }
    }

    private readonly struct RankSum(Block input, Block confidence, Tile region, int[] half) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* source = input.Corner(region, new(Radius, Radius, 0)), target = confidence.Corner(region);
            ReadOnlySpan<int> offsets = half;
            T one = T.Of(1), gain = T.Of(1 / ((SureEdge - NoEdge) * half.Length * half.Length));
            for (int channel = 0; channel < input.Channels; channel++)
            {
                for (int y = 0; y < region.Height; y++)
                {
                    for (int x = 0; x < region.Width; x += T.Count)
                    {
                        float* centre = source + (channel * input.ChannelStride) + (y * input.RowStride) + x;
                        T above = default, below = default;
                        foreach (int mirrored in offsets)
                        {
                            T b = T.Load(centre - mirrored);
                            foreach (int offset in offsets)
                            {
                                T a = T.Load(centre + offset);
                                above += T.IfLess(b, a, one, default);
                                below += T.IfLess(a, b, one, default);
                            }
                        }

                        float* result = target + (y * confidence.RowStride) + x;

                        // (t − NoEdge) / (SureEdge − NoEdge), with t = |above − below| / (|A|·|B|).
                        T ramp = T.MultiplyAdd(T.Abs(above - below), gain, T.Of(-NoEdge / (SureEdge - NoEdge)));
                        T.Store(result, T.Max(T.Load(result), T.Min(ramp, one)));
                    }
                }
            }
        }
    }
}
