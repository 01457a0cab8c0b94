namespace EdgeSmoothing.Compute;

/// <summary>The median in linear time, for callers that take too many to sort for each.</summary>
internal static class QuickSelect
{
    /// <summary>The middle value (the upper one of an even count), or 0 of none. Reorders the values.</summary>
    [MethodImpl(Jit.Hot)]
    public static float Median(Span<float> values)
    {
        for (int rank = values.Length / 2; values.Length > 0;)
        {
            float a = values[0], b = values[values.Length / 2], c = values[^1];
            float pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            int below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            int upTo = below + MoveToFront(values[below..], MathF.BitIncrement(pivot));
            if (rank < upTo || upTo == below)
            {
                return pivot;
            }

            values = values[upTo..];
            rank -= upTo;
        }

        return 0;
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
