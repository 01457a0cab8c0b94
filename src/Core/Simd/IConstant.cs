namespace EdgeSmoothing.Simd;

/// <summary>A number as a type argument. The JIT compiles a kernel once for each, with the branches on it gone.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal static class Constant
{
    internal readonly struct Zero : IConstant
    {
        public static int Value => 0;
    }

    internal readonly struct One : IConstant
    {
        public static int Value => 1;
    }

    internal readonly struct Two : IConstant
    {
        public static int Value => 2;
    }

    internal readonly struct Three : IConstant
    {
        public static int Value => 3;
    }

    /// <summary>Any larger number, which the kernel reads at run time.</summary>
    internal readonly struct Many : IConstant
    {
        public static int Value => int.MaxValue;
    }
}
