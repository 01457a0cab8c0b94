using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Numerics;

/// <summary>
/// A <see cref="SortingNetwork"/> as straight-line code for this processor's widest vector. Read from a table, every
/// comparison would go through memory; compiled, the values stay in registers.
/// </summary>
internal sealed unsafe class CompiledNetwork
{
    /// <summary>
    /// The JIT stops keeping locals in registers at about a thousand, so a long network becomes several methods.
    /// </summary>
    private const int OperationsPerPart = 600;

    private static readonly int Lanes = Cpu.Bits / 32;

    private readonly Part[] _parts;

    public CompiledNetwork(IReadOnlyList<NetworkOperation> operations)
    {
        int[] lastUse = LastUses(operations);
        var slots = new Dictionary<int, int>();
        var free = new Stack<int>();
        var parts = new List<Part>();
        foreach (int[] values in Enumerable.Range(0, operations.Count).Where(i => lastUse[i] > 0).Chunk(OperationsPerPart))
        {
            parts.Add(Emit(operations, values, lastUse, slots, free));
        }

        _parts = [.. parts];
        SpillFloats = (slots.Count + free.Count) * Lanes;
    }

    private delegate void Part(float* source, float* target, float* spill);

    /// <summary>The scratch in which one part hands values to the next.</summary>
    public int SpillFloats { get; }

    /// <summary>Runs the network at <paramref name="width"/> neighbouring places, a whole number of vectors.</summary>
    [MethodImpl(Jit.Hot)]
    public void Run(float* source, float* target, int width, FloatBuffer spill)
    {
        float* slots = spill.Address(0, SpillFloats);
        for (int x = 0; x < width; x += Cpu.Bits / 32)
        {
            foreach (Part part in _parts)
            {
                part(source + x, target + x, slots);
            }
        }
    }

    /// <summary>For each operation, the last one that needs it; 0 if no stored result does.</summary>
    private static int[] LastUses(IReadOnlyList<NetworkOperation> operations)
    {
        int[] lastUse = new int[operations.Count];
        for (int i = operations.Count - 1; i >= 0; i--)
        {
            (NetworkCode code, int a, int b, _) = operations[i];
            lastUse[i] = code == NetworkCode.Store ? i : lastUse[i];
            if (lastUse[i] > 0 && code != NetworkCode.Load)
            {
                (lastUse[a], lastUse[b]) = (Math.Max(lastUse[a], i), Math.Max(lastUse[b], i));
            }
        }

        return lastUse;
    }

    /// <param name="slots">Where the values that outlive their part are kept.</param>
    /// <param name="free">The slots whose values are no longer needed.</param>
    private static Part Emit(
        IReadOnlyList<NetworkOperation> operations, int[] values, int[] lastUse, Dictionary<int, int> slots, Stack<int> free)
    {
        (Type vector, Type instructions) = Cpu.Bits switch
        {
            512 => (typeof(Vector512<float>), typeof(Avx512F)),
            256 => (typeof(Vector256<float>), typeof(Avx)),
            _ => (typeof(Vector128<float>), Sse.IsSupported ? typeof(Sse) : typeof(Vector128)),
        };
        Dictionary<NetworkCode, MethodInfo> methods = new[] { NetworkCode.Min, NetworkCode.Max, NetworkCode.Subtract }
            .ToDictionary(code => code, code => Find(instructions, code.ToString(), vector));
        Type[] parameters = [typeof(float*), typeof(float*), typeof(float*)];
        var method = new DynamicMethod(nameof(SortingNetwork), null, parameters, typeof(Part).Module);
        ILGenerator il = method.GetILGenerator();
        var locals = new Dictionary<int, LocalBuilder>();
        foreach (int value in values)
        {
            (NetworkCode code, int a, int b, int offset) = operations[value];
            if (code == NetworkCode.Store)
            {
                PushAddress(OpCodes.Ldarg_1, offset);
                Push(a);
                il.Emit(OpCodes.Stobj, vector);
                continue;
            }

            if (code == NetworkCode.Load)
            {
                PushAddress(OpCodes.Ldarg_0, offset);
                il.Emit(OpCodes.Ldobj, vector);
            }
            else
            {
                Push(a);
                Push(b);
                il.Emit(OpCodes.Call, methods[code]);
            }

            il.Emit(OpCodes.Stloc, locals[value] = il.DeclareLocal(vector));
            foreach (int operand in (int[])[a, b])
            {
                if (operand >= 0 && lastUse[operand] == value && slots.Remove(operand, out int slot))
                {
                    free.Push(slot);
                }
            }

            if (lastUse[value] > values[^1])
            {
                slots.Add(value, free.Count > 0 ? free.Pop() : slots.Count);
                PushAddress(OpCodes.Ldarg_2, slots[value] * Lanes);
                Push(value);
                il.Emit(OpCodes.Stobj, vector);
            }
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Part>();

        void PushAddress(OpCode argument, int samples)
        {
            il.Emit(argument);
            il.Emit(OpCodes.Ldc_I4, samples * sizeof(float));
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Add);
        }

        void Push(int value)
        {
            if (locals.TryGetValue(value, out LocalBuilder? local))
            {
                il.Emit(OpCodes.Ldloc, local);
                return;
            }

            PushAddress(OpCodes.Ldarg_2, slots[value] * Lanes);
            il.Emit(OpCodes.Ldobj, vector);
        }
    }

    /// <summary>A processor's own instruction, or the portable generic method of the same name.</summary>
    private static MethodInfo Find(Type owner, string name, Type vector) => owner.GetMethod(name, [vector, vector])
        ?? owner.GetMethods().Single(method => method.Name == name && method.IsGenericMethod).MakeGenericMethod(typeof(float));
}
