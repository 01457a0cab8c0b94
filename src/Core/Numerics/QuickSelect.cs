namespace EdgeSmoothing.Numerics;

/// <summary>Finds the value of one rank in linear time.</summary>
internal static class QuickSelect
{
    /// <summary>Puts the value of a rank in its sorted place, with none greater before it and none less after it.</summary>
    [MethodImpl(Jit.Hot)]
    public static float Place(Span<float> values, int rank)
    {
        while (true)
        {
            float a = values[0], b = values[values.Length / 2], c = values[^1];
            float pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            int below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // Nothing lies under the next value after infinity or NaN.
            int upTo = below + MoveToFront(values[below..], MathF.BitIncrement(pivot));
            if (rank < upTo || upTo == below)
            {
                return pivot;
            }

            values = values[upTo..];
            rank -= upTo;
        }
    }

    /// <summary>
    /// Gathers the values under a limit and counts them. It always swaps, because noise defeats branch prediction.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static int MoveToFront(Span<float> values, float limit)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            values[i] = values[count];
            values[count] = value;
            count += value < limit ? 1 : 0;
        }

        return count;
    }
}
