using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>Takes one tile at a time through a <see cref="NlMeansPass"/>.</summary>
internal sealed class NlMeansWorker
{
    private readonly NlMeansPass _pass;
    private readonly Raster _input;
    private readonly Raster _output;
    private readonly Extent _rim;
    private readonly Block _samples;
    private readonly Block _guide;
    private readonly Block _spare;
    private readonly Block _sums;
    private readonly Block _levels;
    private readonly SurfaceRows _level;
    private readonly PatchSearch _search;
    private readonly ChromaCleanup? _cleanup;

    public NlMeansWorker(
        NlMeansPass pass, Raster input, Raster output, Extent tileSize, Scratch scratch, CancellationToken cancellation)
    {
        (_pass, _input, _output) = (pass, input, output);

        // The cleanup looks at filtered neighbours, so the search covers a rim around the tile for it.
        _rim = pass.ChromaVariance is not null ? ChromaCleanup.Reach : default;
        Extent region = tileSize + _rim + _rim;
        Extent halo = PatchSearch.Reach(pass, input.IsVolume) + Extent.Radius(1, input.IsVolume);
        _samples = new Block(scratch, input.Channels, region, halo);
        _guide = new Block(scratch, input.Channels, region, halo);
        _spare = new Block(scratch, 1, region, halo);
        _sums = new Block(scratch, input.Channels + 1, region, default);
        _levels = new Block(scratch, 1, region, halo);
        _level = new SurfaceRows(pass.Level, region.X + (2 * halo.X), scratch, pass.Place.Halvings);
        var weights = new PatchWeights(pass, _guide, _levels, region.X, scratch);
        _search = new PatchSearch(Extent.Radius(pass.SearchRadius, input.IsVolume), weights, _samples, _sums, cancellation);
        _cleanup = pass.ChromaVariance is { } variance ? new ChromaCleanup(variance, region, scratch) : null;
    }

    public void Process(Tile tile)
    {
        Tile region = tile.Grow(_rim), placed = region with { Y = region.Y + _pass.Place.Top };
        _samples.Load(_input, region);
        OpponentColor.FromRgb(_samples, _spare);
        BuildGuide();
        _level.Fill(_levels, 0, placed);

        // Channel by channel the sums become the change u − f; the last plane is the total weight.
        int channels = _input.Channels;
        _sums.Clear();
        _sums.Plane(channels).Fill(NlMeansPass.OwnWeight);
        _search.Accumulate(placed);
        for (int channel = 0; channel < channels; channel++)
        {
            Rows.Divide(_sums.Plane(channel), _sums.Plane(channel), _sums.Plane(channels));
        }

        _cleanup?.Apply(_samples, _sums, region);
        if (_pass.LumaShare != 1)
        {
            Rows.Scale(_sums.Plane(0), _sums.Plane(0), _pass.LumaShare);
        }

        OpponentColor.ToRgb(_sums, _spare);
        _sums.StoreChange(_input, _output, tile, _rim);
    }

    private void BuildGuide()
    {
        float side = _pass.GuideBlur;
        for (int channel = 0; channel < _guide.Channels; channel++)
        {
            Span<float> guide = _guide.Plane(channel);
            Rows.Scale(guide, _samples.Plane(channel), (float)(channel == 0 ? _pass.LumaGain : _pass.ChromaGain));
            if (side == 0)
            {
                continue;
            }

            _guide.Blur(channel, side, guide, _spare);
            if (_input.IsVolume)
            {
                int slice = _guide.SliceStride;
                Span<float> flat = _spare.Plane(0);
                guide.CopyTo(flat);
                Rows.Mix(guide[slice..^slice], flat, side, flat[slice..], 1 - (2 * side), flat[(2 * slice)..], side);
            }
        }
    }
}
