using System.Numerics;

namespace EdgeSmoothing.Filters.Guided;

/// <summary>
/// The guided filter's model within one box: each channel p of the picture as a·I + b, where I is the guide. With Σ the
/// covariance of the guide's channels, a = (Σ + ε)⁻¹·cov(I, p) and b = mean p − a·mean I (equations 19 and 20 of the paper).
/// </summary>
internal sealed unsafe class LinearFit
{
    /// <summary>ε is at least this share of the guide's mean square, which is well above the rounding of a running sum.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>Keeps a black guide with an ε of 0 from dividing by zero.</summary>
    private const double LeastEpsilon = 1e-60;

    private readonly int _guides, _channels;
    private readonly double _epsilon;

    /// <summary>Which term is the mean of channel i, and of the product of the guide's channel g with channel i.</summary>
    private readonly int[] _mean;
    private readonly int[,] _product;

    /// <param name="firstChannel">The guide's channels come first. The picture's follow them, or are the same ones.</param>
    public LinearFit(int guides, int firstChannel, int channels, double epsilon)
    {
        (_guides, FirstChannel, _channels, _epsilon) = (guides, firstChannel, channels, Math.Max(epsilon, LeastEpsilon));
        var terms = new List<(int, int)>();
        (_mean, _product) = (new int[Inputs], new int[guides, Inputs]);
        for (int i = 0; i < Inputs; i++)
        {
            _mean[i] = TermOf((i, SlidingBoxes.Alone));
            for (int g = 0; g < guides; g++)
            {
                _product[g, i] = TermOf((Math.Min(g, i), Math.Max(g, i)));
            }
        }

        Terms = [.. terms];

        int TermOf((int, int) term)
        {
            terms.AddRange(terms.Contains(term) ? [] : [term]);
            return terms.IndexOf(term);
        }
    }

    public int FirstChannel { get; }

    public int Inputs => FirstChannel + _channels;

    /// <summary>For each channel of the picture: b, and then a for each channel of the guide.</summary>
    public int Coefficients => _channels * (1 + _guides);

    /// <summary>The means that a fit needs.</summary>
    public (int First, int Second)[] Terms { get; }

    /// <summary>Turns a row of each term's means into a row of each coefficient.</summary>
    public void Fit(double* means, nint meanStride, double* coefficients, nint stride, int width)
    {
        if (_guides == 1)
        {
            FitToGrey(means, meanStride, coefficients, stride, width);
        }
        else
        {
            FitToColor(means, meanStride, coefficients, stride, width);
        }
    }

    /// <summary>The change of one channel: mean a·I + mean b − p (equation 21).</summary>
    [MethodImpl(Jit.Hot)]
    public void Apply(int channel, double* means, nint meanStride, double* inputs, nint stride, float* changes, int width)
    {
        double* b = means + (channel * (1 + _guides) * meanStride), own = inputs + ((FirstChannel + channel) * stride);
        for (nint x = 0, guides = _guides; x < width; x += Vector<double>.Count)
        {
            Vector<double> change = Vector.Load(b + x) - Vector.Load(own + x);
            for (nint g = 0; g < guides; g++)
            {
                change += Vector.Load(b + ((1 + g) * meanStride) + x) * Vector.Load(inputs + (g * stride) + x);
            }

            BoxSums.Store(changes + x, change);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void FitToGrey(double* means, nint meanStride, double* coefficients, nint stride, int width)
    {
        double* guide = means + (_mean[0] * meanStride), square = means + (_product[0, 0] * meanStride);
        for (int i = FirstChannel; i < Inputs; i++, coefficients += 2 * stride)
        {
            double* own = means + (_mean[i] * meanStride), product = means + (_product[0, i] * meanStride);
            for (nint x = 0; x < width; x += Vector<double>.Count)
            {
                Vector<double> g = Vector.Load(guide + x), gg = Vector.Load(square + x), p = Vector.Load(own + x);
                Vector<double> a = (Vector.Load(product + x) - (g * p)) / (gg - (g * g) + Epsilon(gg));
                (p - (a * g)).Store(coefficients + x);
                a.Store(coefficients + stride + x);
            }
        }
    }

    /// <summary>Σ + ε = L·D·Lᵀ. Unlike cofactors, this stays accurate where the guide's colours lie along one line.</summary>
    [MethodImpl(Jit.Hot)]
    private void FitToColor(double* means, nint meanStride, double* coefficients, nint stride, int width)
    {
        // Where each row lies: the guide's three means, its six products, and four rows for each channel of the picture.
        nint* at = stackalloc nint[9 + (4 * 3)];
        ReadOnlySpan<int> guide =
        [
            _mean[0], _mean[1], _mean[2],
            _product[0, 0], _product[0, 1], _product[0, 2], _product[1, 1], _product[1, 2], _product[2, 2],
        ];
        for (int i = 0; i < guide.Length + (4 * _channels); i++)
        {
            (int channel, int row) = Math.DivRem(i - guide.Length, 4);
            int term = i < guide.Length ? guide[i]
                : row == 0 ? _mean[FirstChannel + channel]
                : _product[row - 1, FirstChannel + channel];
            at[i] = term * meanStride;
        }

        for (nint x = 0; x < width; x += Vector<double>.Count)
        {
            double* m = means + x, result = coefficients + x;
            Vector<double> r = Vector.Load(m + at[0]), g = Vector.Load(m + at[1]), b = Vector.Load(m + at[2]);
            Vector<double> rr = Vector.Load(m + at[3]), gg = Vector.Load(m + at[6]), bb = Vector.Load(m + at[8]);
            Vector<double> epsilon = Epsilon(rr + gg + bb), one = Vector<double>.One;
            Vector<double> rg = Vector.Load(m + at[4]) - (r * g), rb = Vector.Load(m + at[5]) - (r * b);

            // Eliminate red from the other two rows, then green from the last. overN is 1 / D's Nth entry.
            Vector<double> over1 = one / (rr - (r * r) + epsilon), l21 = rg * over1, l31 = rb * over1;
            Vector<double> gb = Vector.Load(m + at[7]) - (g * b) - (l21 * rb);
            Vector<double> over2 = one / (gg - (g * g) + epsilon - (l21 * rg)), l32 = gb * over2;
            Vector<double> over3 = one / (bb - (b * b) + epsilon - (l31 * rb) - (l32 * gb));
            for (nint* own = at + guide.Length, end = own + (4 * _channels); own < end; own += 4, result += 4 * stride)
            {
                // L·y = cov(I, p), and then Lᵀ·a = y / D.
                Vector<double> p = Vector.Load(m + own[0]);
                Vector<double> y1 = Vector.Load(m + own[1]) - (r * p);
                Vector<double> y2 = Vector.Load(m + own[2]) - (g * p) - (l21 * y1);
                Vector<double> y3 = Vector.Load(m + own[3]) - (b * p) - (l31 * y1) - (l32 * y2);
                Vector<double> a3 = y3 * over3;
                Vector<double> a2 = (y2 * over2) - (l32 * a3);
                Vector<double> a1 = (y1 * over1) - (l21 * a2) - (l31 * a3);
                (p - (a1 * r) - (a2 * g) - (a3 * b)).Store(result);
                a1.Store(result + stride);
                a2.Store(result + (2 * stride));
                a3.Store(result + (3 * stride));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private Vector<double> Epsilon(Vector<double> meanSquare) => new Vector<double>(_epsilon) + (meanSquare * LeastShare);
}
