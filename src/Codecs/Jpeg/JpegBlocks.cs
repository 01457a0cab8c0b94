using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Codecs;

/// <summary>A page as JPEG's quantised blocks: for each channel, row by row, 64 coefficients each in the file's order.</summary>
internal sealed class JpegBlocks
{
    /// <summary>The largest magnitude that the codes for 8-bit samples provide for.</summary>
    private const float Largest = 1023;

    /// <summary>Entry 8k + n is the orthonormal DCT's C(k)/2·cos((2n + 1)kπ/16).</summary>
    private static readonly float[] Basis = [.. Enumerable.Range(0, 64)
        .Select(i => (float)((i < 8 ? Math.Sqrt(0.125) : 0.5) * double.CosPi(((2 * (i % 8)) + 1) * (i / 8) / 16.0)))];

    private static readonly float[] BasisTransposed = [.. Enumerable.Range(0, 64).Select(i => Basis[(i % 8 * 8) + (i / 8)])];

    /// <summary>JFIF's Y, Cb − 128 and Cr − 128.</summary>
    private static readonly (float Red, float Green, float Blue)[] ToYCbCr =
        [(0.299f, 0.587f, 0.114f), (-0.168736f, -0.331264f, 0.5f), (0.5f, -0.418688f, -0.081312f)];

    private readonly short[][][] _rows;

    /// <param name="rounding">From which fraction of a step on a coefficient, other than the mean, rounds away from zero.</param>
    public JpegBlocks(RowPacker packer, int page, JpegCoding coding, float rounding, Work work)
    {
        Frame = new(packer.Image.Width, packer.Height, coding.IsProgressive, coding.Components);
        (UnitsAcross, UnitsDown) =
            (((Frame.Width - 1) / (8 * Frame.MaxAcross)) + 1, ((Frame.Height - 1) / (8 * Frame.MaxDown)) + 1);
        _rows = [.. coding.Components.Select(component => new short[UnitsDown * component.Down][])];
        float[][] reciprocals = [.. coding.Steps.Select(steps => Array.ConvertAll(steps, step => 1f / step))];
        float[] offsets = [0.5f, .. Enumerable.Repeat(1 - rounding, 63)];
        Scheduler.For(work, UnitsDown, _ =>
        {
            var band = new Band(this, packer, coding.IsYCbCr);
            return unit =>
            {
                band.Read(unit, page);
                for (int channel = 0; channel < _rows.Length; channel++)
                {
                    Transform(band.Plane(channel), channel, unit, reciprocals[channel], offsets);
                }
            };
        });
    }

    public JpegFrame Frame { get; }

    public int UnitsAcross { get; }

    public int UnitsDown { get; }

    [MethodImpl(Jit.Inline)]
    public ReadOnlySpan<short> Block(int channel, int column, int row) => _rows[channel][row].AsSpan(64 * column, 64);

    /// <summary>Row k of the product is Σ left[k, n]·(row n of right).</summary>
    [MethodImpl(Jit.Inline)]
    private static void Multiply(ReadOnlySpan<float> left, ReadOnlySpan<float> right, int stride, Span<float> product)
    {
        Vector256<float> r0 = Vector256.Create(right), r1 = Vector256.Create(right[stride..]);
        Vector256<float> r2 = Vector256.Create(right[(2 * stride)..]), r3 = Vector256.Create(right[(3 * stride)..]);
        Vector256<float> r4 = Vector256.Create(right[(4 * stride)..]), r5 = Vector256.Create(right[(5 * stride)..]);
        Vector256<float> r6 = Vector256.Create(right[(6 * stride)..]), r7 = Vector256.Create(right[(7 * stride)..]);
        for (int k = 0; k < 64; k += 8)
        {
            ReadOnlySpan<float> w = left.Slice(k, 8);
            Vector256<float> first = (r0 * w[0]) + (r1 * w[1]) + (r2 * w[2]) + (r3 * w[3]);
            (first + ((r4 * w[4]) + (r5 * w[5]) + (r6 * w[6]) + (r7 * w[7]))).CopyTo(product[k..]);
        }
    }

    /// <summary>A block X becomes B·X·Bᵀ, and each coefficient c becomes sign(c)·⌊|c| / step + offset⌋.</summary>
    [MethodImpl(Jit.Hot)]
    private void Transform(ReadOnlySpan<float> plane, int channel, int unit, float[] reciprocals, float[] offsets)
    {
        JpegComponent component = Frame.Components[channel];
        int columns = UnitsAcross * component.Across, stride = 8 * columns;
        Span<float> half = stackalloc float[64], whole = stackalloc float[64];
        Span<int> rounded = stackalloc int[64];
        int[] order = JpegStandard.ZigZag;
        for (int row = 0; row < component.Down; row++)
        {
            short[] blocks = _rows[channel][(unit * component.Down) + row] = new short[64 * columns];
            for (int column = 0; column < columns; column++)
            {
                Multiply(Basis, plane[(8 * ((row * stride) + column))..], stride, half);
                Multiply(half, BasisTransposed, 8, whole);
                for (int i = 0; i < 64; i += 8)
                {
                    Vector256<float> steps = Vector256.Create<float>(whole[i..]) * Vector256.Create(reciprocals, i);
                    Vector256<float> size =
                        Vector256.Min(Vector256.Abs(steps) + Vector256.Create(offsets, i), Vector256.Create(Largest));
                    Vector256.ConvertToInt32(size | (steps & Vector256.Create(-0f))).CopyTo(rounded[i..]);
                }

                Span<short> block = blocks.AsSpan(64 * column, 64);
                for (int i = 0; i < block.Length; i++)
                {
                    block[i] = (short)rounded[order[i]];
                }
            }
        }
    }

    /// <summary>
    /// The samples of one row of coding units, each channel at its own resolution. The last row and column repeat.
    /// </summary>
    private sealed class Band(JpegBlocks owner, RowPacker packer, bool isYCbCr)
    {
        private readonly byte[] _packed = new byte[packer.RowBytes];
        private readonly float[][] _lines =
            [.. owner._rows.Select(_ => new float[8 * owner.UnitsAcross * owner.Frame.MaxAcross])];
        private readonly float[] _mixed = new float[8 * owner.UnitsAcross * owner.Frame.MaxAcross];
        private readonly float[][] _planes =
            [.. owner.Frame.Components.Select(c => new float[64 * owner.UnitsAcross * c.Across * c.Down])];

        public float[] Plane(int channel) => _planes[channel];

        [MethodImpl(Jit.Hot)]
        public void Read(int unit, int page)
        {
            JpegFrame frame = owner.Frame;
            for (int channel = 0; channel < _planes.Length; channel++)
            {
                // JPEG centres samples on zero, as chroma already is.
                Array.Fill(_planes[channel], isYCbCr && channel > 0 ? 0 : -128);
            }

            for (int y = 0; y < 8 * frame.MaxDown; y++)
            {
                packer.Pack(Math.Min((8 * frame.MaxDown * unit) + y, frame.Height - 1), page, _packed);
                for (int channel = 0; channel < _lines.Length; channel++)
                {
                    SampleLayout.Byte.Unpack(_packed, channel, _lines.Length, _lines[channel].AsSpan(0, frame.Width));
                    _lines[channel].AsSpan(frame.Width).Fill(_lines[channel][frame.Width - 1]);
                }

                for (int channel = 0; channel < _lines.Length; channel++)
                {
                    if (isYCbCr)
                    {
                        (float red, float green, float blue) = ToYCbCr[channel];
                        Rows.Mix(_mixed, _lines[0], red, _lines[1], green, _lines[2], blue);
                    }

                    Add(isYCbCr ? _mixed : _lines[channel], channel, y);
                }
            }
        }

        /// <summary>Adds a line's share to the means of the squares that the channel has one sample for.</summary>
        [MethodImpl(Jit.Hot)]
        private void Add(float[] line, int channel, int y)
        {
            JpegComponent component = owner.Frame.Components[channel];
            (int across, int down) = (owner.Frame.MaxAcross / component.Across, owner.Frame.MaxDown / component.Down);
            Span<float> means = _planes[channel].AsSpan(y / down * (line.Length / across), line.Length / across);
            float share = 1f / (across * down);
            if (across == 1)
            {
                Rows.AddScaled(means, means, line, share);
                return;
            }

            for (int offset = 0; offset < across; offset++)
            {
                for (int x = 0; x < means.Length; x++)
                {
                    means[x] += share * line[(x * across) + offset];
                }
            }
        }
    }
}
