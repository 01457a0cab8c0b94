namespace EdgeSmoothing.Fitting;

/// <summary>The seeded choices that make one example.</summary>
internal sealed class Dice(int seed, long stream)
{
    private RandomStream _random = new(seed, stream);

    public float Between(double low, double high) => (float)(low + ((high - low) * _random.Uniform()));

    /// <summary>Uniform in the logarithm, for a size or a strength.</summary>
    public float Scale(double low, double high) => MathF.Exp(Between(Math.Log(low), Math.Log(high)));

    public bool Chance(double probability) => _random.Uniform() < probability;

    /// <summary>From 0 to <paramref name="count"/> − 1.</summary>
    public int Index(int count) => (int)(_random.Uniform() * count);

    public float Normal() => (float)_random.Normal();

    public float Poisson(double mean) => (float)_random.Poisson(mean);

    public T Pick<T>(params ReadOnlySpan<T> choices) => choices[Index(choices.Length)];

    /// <summary>One of the choices, each as often as its weight says.</summary>
    public T Weighted<T>(params (double Weight, T Choice)[] choices)
    {
        double left = _random.Uniform() * choices.Sum(choice => choice.Weight);
        return choices.First(choice => (left -= choice.Weight) <= 0).Choice;
    }

    public RandomStream NewStream() => new(Index(int.MaxValue), 0);
}
