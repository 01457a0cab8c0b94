using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>Turns the rows of a rectangle into columns, in squares of four by four.</summary>
internal static unsafe class Transposition
{
    /// <summary>target[x·targetStride + y] = source[y·sourceStride + x], for x under the width and y under the height.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Copy(
        ReadOnlySpan<float> source, int sourceStride, Span<float> target, int targetStride, int width, int height)
    {
        nint from = sourceStride, to = targetStride;
        fixed (float* first = source[..(((height - 1) * sourceStride) + width)])
        fixed (float* result = target[..(((width - 1) * targetStride) + height)])
        {
            // The inner loop takes the short side, so that every cache line is finished while it is at hand.
            nint wholeWidth = width & -4, wholeHeight = height & -4;
            (nint longSide, nint shortSide) = width > height ? (wholeWidth, wholeHeight) : (wholeHeight, wholeWidth);
            (nint readAlong, nint readAcross) = width > height ? ((nint)1, from) : (from, 1);
            (nint writeAlong, nint writeAcross) = width > height ? (to, (nint)1) : (1, to);
            for (nint along = 0; along < longSide; along += 4)
            {
                float* read = first + (along * readAlong), write = result + (along * writeAlong);
                for (nint across = 0; across < shortSide; across += 4, read += 4 * readAcross, write += 4 * writeAcross)
                {
                    Square(read, from, write, to);
                }
            }

            for (nint y = 0; y < height; y++)
            {
                for (nint x = y < wholeHeight ? wholeWidth : 0; x < width; x++)
                {
                    result[(x * to) + y] = first[(y * from) + x];
                }
            }
        }
    }

    /// <summary>Interleaving rows 0 with 2 and 1 with 3, and then the results, puts each column in a vector.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Square(float* source, nint from, float* target, nint to)
    {
        Vector128<float> a = Vector128.Load(source), b = Vector128.Load(source + from);
        Vector128<float> c = Vector128.Load(source + (2 * from)), d = Vector128.Load(source + (3 * from));
        Vector128<float> evenLow = Low(a, c), oddLow = Low(b, d), evenHigh = High(a, c), oddHigh = High(b, d);
        Low(evenLow, oddLow).Store(target);
        High(evenLow, oddLow).Store(target + to);
        Low(evenHigh, oddHigh).Store(target + (2 * to));
        High(evenHigh, oddHigh).Store(target + (3 * to));
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> Low(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
        : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> High(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
        : Vector128.Create(a[2], b[2], a[3], b[3]);
}
