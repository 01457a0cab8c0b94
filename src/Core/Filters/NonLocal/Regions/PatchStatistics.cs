namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// The mean and covariance of the patch around every pixel of a row. The seven features are the five of
/// <see cref="RegionFeatures"/>, then x and y as offsets within the patch, whose means are zero and are not stored.
/// </summary>
internal sealed unsafe class PatchStatistics
{
    public const int Order = Features + 2;

    /// <summary>Added to the diagonal, because a flat patch has a singular covariance.</summary>
    public const float Ridge = 0.001f;

    /// <summary>The means, then the covariance as a packed triangle.</summary>
    public const int Length = Features + (Order * (Order + 1) / 2);

    /// <summary>What <see cref="DescribeChroma"/> writes for each pixel.</summary>
    public const int ChromaLength = 3;

    private const int Features = RegionFeatures.Count;

    private readonly Block _features;
    private readonly int _radius;
    private readonly int _width;
    private readonly float _positionScale;
    private readonly FloatBuffer _columns;
    private readonly FloatBuffer _row;
    private readonly FloatBuffer _ones;
    private readonly FloatBuffer _offsets;

    /// <param name="width">How many pixels of a row to describe: whole vectors.</param>
    /// <param name="positionScale">One pixel, in the units of the features x and y.</param>
    public PatchStatistics(Block features, int radius, int width, float positionScale, Scratch scratch)
    {
        (_features, _radius, _width, _positionScale) = (features, radius, width, positionScale);
        _columns = scratch.Floats(ColumnCount);
        _row = scratch.Floats(Length * width);
        _ones = scratch.Floats(Side);
        _offsets = scratch.Floats(Side);
        for (int i = 0; i < Side; i++)
        {
            (_ones.Span[i], _offsets.Span[i]) = (1, (i - radius) * positionScale);
        }
    }

    private int Side => (2 * _radius) + 1;

    private int ColumnCount => Cpu.Pad(_width + (2 * _radius));

    /// <summary>Describes the pixels from (x, y) on. The result is the caller's to overwrite, until the next call.</summary>
    [MethodImpl(Jit.Hot)]
    public VectorList<T> Describe<T>(int x, int y)
        where T : struct, IVector<T>
    {
        var row = new VectorList<T>(_row.Address(0, Length * _width), _width);
        VectorList<T> sums = row.From(Features);
        float* top = Corner(x, y);
        float* columns = _columns.Address(0, ColumnCount), ones = _ones.Address(0, Side), offsets = _offsets.Address(0, Side);

        // Every sum over a patch is a sum down its columns and then along the row. A running sum would drift in floats.
        for (int i = 0, entry = 0; i < Features; i++)
        {
            float* feature = top + (i * _features.ChannelStride);
            Weigh(columns, ColumnCount, feature, _features.RowStride, ones);
            Weigh(row.From(i).Start, _width, columns, 1, ones);
            Weigh(sums.From(RowStart(Features) + i).Start, _width, columns, 1, offsets);
            Weigh(columns, ColumnCount, feature, _features.RowStride, offsets);
            Weigh(sums.From(RowStart(Features + 1) + i).Start, _width, columns, 1, ones);
            for (int j = 0; j <= i; j++)
            {
                SumProducts<T>(columns, feature, top + (j * _features.ChannelStride));
                Weigh(sums.From(entry++).Start, _width, columns, 1, ones);
            }
        }

        for (int at = 0; at < _width; at += T.Count)
        {
            FromSums(row.Shifted(at), sums.Shifted(at));
        }

        return row;
    }

    /// <summary>Writes the two mean chromas of the same patches, then the sum of their variances and the ridge.</summary>
    [MethodImpl(Jit.Hot)]
    public void DescribeChroma<T>(int x, int y, VectorList<T> target)
        where T : struct, IVector<T>
    {
        var sums = new VectorList<T>(_row.Address(0, 4 * _width), _width);
        float* columns = _columns.Address(0, ColumnCount), ones = _ones.Address(0, Side);
        for (int i = 0; i < 2; i++)
        {
            float* chroma = Corner(x, y) + ((Features + i) * _features.ChannelStride);
            Weigh(columns, ColumnCount, chroma, _features.RowStride, ones);
            Weigh(sums.From(i).Start, _width, columns, 1, ones);
            SumProducts<T>(columns, chroma, chroma);
            Weigh(sums.From(2 + i).Start, _width, columns, 1, ones);
        }

        T perSample = T.Of(1f / (Side * Side)), perDegree = T.Of(1f / ((Side * Side) - 1));
        for (int at = 0; at < _width; at += T.Count)
        {
            VectorList<T> sum = sums.Shifted(at), result = target.Shifted(at);
            result[0] = sum[0] * perSample;
            result[1] = sum[1] * perSample;
            result[2] = T.MultiplyAdd(sum[2] - (sum[0] * result[0]) + (sum[3] - (sum[1] * result[1])), perDegree, T.Of(Ridge));
        }
    }

    private static int RowStart(int row) => row * (row + 1) / 2;

    /// <summary>The first feature at the top left of the first patch.</summary>
    private float* Corner(int x, int y) =>
        _features.Address(x - _radius, y - _radius, 0, ((Side - 1) * _features.RowStride) + ColumnCount);

    [MethodImpl(Jit.Hot)]
    private void FromSums<T>(VectorList<T> mean, VectorList<T> covariance)
        where T : struct, IVector<T>
    {
        float count = Side * Side;
        T perSample = T.Of(1 / count), perDegree = T.Of(1 / (count - 1));
        for (int i = 0; i < Features; i++)
        {
            T sum = mean[i];
            mean[i] = sum * perSample;
            for (int j = 0; j <= i; j++)
            {
                // Cᵢⱼ = (Σ fᵢ·fⱼ − meanⱼ·Σ fᵢ) / (n − 1), and the ridge on the diagonal.
                covariance[i, j] = T.MultiplyAdd(covariance[i, j] - (sum * mean[j]), perDegree, T.Of(i == j ? Ridge : 0));
            }

            covariance[Features, i] *= perDegree;
            covariance[Features + 1, i] *= perDegree;
        }

        // The offsets in a square of n pixels have the variance (n − 1) / 12, which is n / 12 with the divisor n − 1.
        T spread = T.Of((count / 12 * _positionScale * _positionScale) + Ridge);
        covariance[Features, Features] = spread;
        covariance[Features + 1, Features] = T.Of(0);
        covariance[Features + 1, Features + 1] = spread;
    }

    [MethodImpl(Jit.Inline)]
    private void Weigh(float* target, int length, float* source, int step, float* taps) =>
        Taps.Apply(new(target, length), new(source, length + ((Side - 1) * step)), step, new(taps, Side));

    [MethodImpl(Jit.Hot)]
    private void SumProducts<T>(float* target, float* first, float* second)
        where T : struct, IVector<T>
    {
        nint step = _features.RowStride, height = Side * step, length = ColumnCount;
        for (nint x = 0; x < length; x += T.Count)
        {
            T sum = T.Of(0);
            for (nint at = x; at < x + height; at += step)
            {
                sum = T.MultiplyAdd(T.Load(first + at), T.Load(second + at), sum);
            }

            T.Store(target + x, sum);
        }
    }
}
