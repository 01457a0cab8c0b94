namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// One of the paper's distances between patches. Whatever depends on one patch alone goes into descriptors once, so
/// that little is left to do for each of the hundreds of pairs it is part of.
/// </summary>
internal interface IRegionDistance
{
    static abstract double DefaultBandwidth { get; }

    /// <summary>One pixel, in the units of the features x and y.</summary>
    static abstract float PositionScale { get; }

    /// <summary>How many numbers a descriptor has.</summary>
    static abstract int Length { get; }

    /// <summary>
    /// Turns <see cref="PatchStatistics"/>, which it may overwrite, into a descriptor for either end of a pair.
    /// </summary>
    /// <param name="x">The pixels' columns, from any origin that is the same for all of the tile.</param>
    static abstract void Describe<T>(VectorList<T> statistics, T x, T y, VectorList<T> asCentre, VectorList<T> asNeighbour)
        where T : struct, IVector<T>;

    static abstract void Compare<T>(in RegionPairs<T> pairs)
        where T : struct, IVector<T>;
}
