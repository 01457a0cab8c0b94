using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Numerics;

/// <summary>Reads the boxes along one row of a <see cref="SummedTable"/>, a vector of pixels at a time.</summary>
internal readonly unsafe struct BoxSums(double* corner, nint across, nint down, nint deep, nint planeStride)
{
    /// <summary>Rounds a vector of doubles to as many floats.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Store(float* target, Vector<double> values)
    {
        if (Avx.IsSupported && Vector<double>.Count == 4)
        {
            Avx.ConvertToVector128Single(values.AsVector256()).Store(target);
            return;
        }

        for (int i = 0; i < Vector<double>.Count; i++)
        {
            target[i] = (float)values[i];
        }
    }

    [MethodImpl(Jit.Inline)]
    public Vector<double> At(nint plane, nint x)
    {
        double* first = corner + (plane * planeStride) + x;
        return deep == 0 ? Rectangle(first) : Rectangle(first) - Rectangle(first - deep);
    }

    [MethodImpl(Jit.Inline)]
    private Vector<double> Rectangle(double* top)
    {
        double* bottom = top + down;
        return Vector.Load(bottom + across) - Vector.Load(bottom) - (Vector.Load(top + across) - Vector.Load(top));
    }
}
