namespace EdgeSmoothing.Tests.Kernels;

/// <summary>
/// Each operation at the width that this processor uses. The narrower ones are run with the wider switched off.
/// </summary>
public unsafe class VectorTests
{
    /// <summary>Not a whole number of vectors, so that the tail of a row runs too.</summary>
    private const int Length = 203;

    public enum Operation
    {
        Of,
        Add,
        Subtract,
        Multiply,
        Divide,
        Min,
        Max,
        Abs,
        Sqrt,
        Floor,
        IfLess,
        ShiftIntoExponent,
        MultiplyAdd,
        Exp2,
    }

    public static TheoryData<Operation> ExactOperations =>
        [.. Enum.GetValues<Operation>().Where(o => o < Operation.MultiplyAdd)];

    [Theory]
    [MemberData(nameof(ExactOperations))]
    public void An_operation_gives_the_scalar_result_in_every_lane(Operation operation)
    {
        (float[] a, float[] b, float[] c) = (Numbers(1), Numbers(2), Numbers(3));
        (a[5], a[6], a[7]) = (b[5], -3, 0);
        float Scalar(int i) => operation switch
        {
            Operation.Of => 2.5f,
            Operation.Add => a[i] + b[i],
            Operation.Subtract => a[i] - b[i],
            Operation.Multiply => a[i] * b[i],
            Operation.Divide => a[i] / b[i],
            Operation.Min => Math.Min(a[i], b[i]),
            Operation.Max => Math.Max(a[i], b[i]),
            Operation.Abs => Math.Abs(a[i]),
            Operation.Sqrt => MathF.Sqrt(a[i]),
            Operation.Floor => MathF.Floor(a[i]),
            Operation.IfLess => a[i] < b[i] ? c[i] : a[i],
            _ => BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(a[i]) << 23),
        };
        Assert.Equal(Enumerable.Range(0, Length).Select(Scalar), Apply(operation, a, b, c));
    }

    [Fact]
    public void MultiplyAdd_rounds_once_or_twice_but_alike_in_every_lane()
    {
        (float[] a, float[] b, float[] c) = (Numbers(1), Numbers(2), Numbers(3));
        float[] result = Apply(Operation.MultiplyAdd, a, b, c);
        Assert.True(
            result.SequenceEqual(a.Select((_, i) => MathF.FusedMultiplyAdd(a[i], b[i], c[i])))
            || result.SequenceEqual(a.Select((_, i) => (float)(a[i] * b[i]) + c[i])));
    }

    [Fact]
    public void Load_and_Store_move_exactly_one_vector_at_any_alignment()
    {
        float[] source = Numbers(1), target = new float[Length];
        int lanes = 0;
        fixed (float* from = source, to = target)
        {
            Cpu.Run(new Move(from + 3, to + 1, &lanes));
        }

        Assert.Equal(Cpu.Bits / 32, lanes);
        Assert.Equal([0, .. source[3..(3 + lanes)], .. new float[Length - 1 - lanes]], target);
    }

    [Fact]
    public void Exp2_is_as_accurate_as_it_claims()
    {
        const int Steps = 1_000_003;
        float[] x = [.. Enumerable.Range(0, Steps + 1).Select(i => (float)(VectorMath.LowestExponent + (187.0 * i / Steps)))];
        float[] powers = Apply(Operation.Exp2, x, x, x);
        Assert.InRange(x.Select((exponent, i) => Math.Abs((powers[i] / Math.Pow(2, exponent)) - 1)).Max(), 0, 4e-6);
    }

    [Fact]
    public void Exp2_is_exact_at_whole_numbers_and_stops_falling_at_its_floor()
    {
        float[] x = [0, 1, -7, 127, -60, -61, -1e30f, float.NegativeInfinity];
        Assert.Equal(x.Select(exponent => MathF.Pow(2, Math.Max(exponent, -60))), Apply(Operation.Exp2, x, x, x));
    }

    [Fact]
    public void A_compiled_network_sorts_any_number_of_samples()
    {
        using var scratch = new Scratch();
        foreach (int count in (int[])[1, 2, 3, 7, 12, 33, 100])
        {
            var network = new SortingNetwork();
            int[] offsets = [.. Enumerable.Range(0, count).Select(i => i * Cpu.MaxLanes)], sorted = network.Sort(offsets);
            Array.ForEach(offsets, offset => network.Store(offset, sorted[offset / Cpu.MaxLanes]));
            CompiledNetwork compiled = network.Compile();
            float[] source = Numbers(count, count * Cpu.MaxLanes), target = new float[source.Length];
            fixed (float* from = source, to = target)
            {
                compiled.Run(from, to, Cpu.MaxLanes, scratch.Floats(compiled.SpillFloats));
            }

            IEnumerable<float> Lane(float[] samples, int lane) => offsets.Select(offset => samples[offset + lane]);
            Assert.All(Enumerable.Range(0, Cpu.MaxLanes), lane => Assert.Equal(Lane(source, lane).Order(), Lane(target, lane)));
        }
    }

    private static float[] Numbers(int seed, int count = Length)
    {
        var random = new Random(seed);
        float Next() => (float)((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 5)));
        return [.. Enumerable.Range(0, count).Select(_ => Next())];
    }

    private static float[] Apply(Operation operation, float[] a, float[] b, float[] c)
    {
        float[] result = new float[a.Length];
        Rows.Map(result, new Formula(operation), a, b, c);
        return result;
    }

    private readonly struct Formula(Operation operation) : IFormula
    {
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => operation switch
            {
                Operation.Of => T.Of(2.5f),
                Operation.Add => a + b,
                Operation.Subtract => a - b,
                Operation.Multiply => a * b,
                Operation.Divide => a / b,
                Operation.Min => T.Min(a, b),
                Operation.Max => T.Max(a, b),
                Operation.Abs => T.Abs(a),
                Operation.Sqrt => T.Sqrt(a),
                Operation.Floor => T.Floor(a),
                Operation.IfLess => T.IfLess(a, b, c, a),
                Operation.ShiftIntoExponent => T.ShiftIntoExponent(a),
                Operation.MultiplyAdd => T.MultiplyAdd(a, b, c),
                _ => VectorMath.Exp2(a),
            };
    }

    private readonly struct Move(float* from, float* to, int* lanes) : IVectorKernel
    {
        public void Run<T>()
            where T : struct, IVector<T>
        {
            T.Store(to, T.Load(from));
            *lanes = T.Count;
        }
    }
}
