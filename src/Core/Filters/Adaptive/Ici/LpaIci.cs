namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Local polynomial approximation with the ICI rule on one image, with every constant fixed except Γ.</summary>
internal sealed class LpaIci(Raster input, NoiseUnits units, LpaWindows windows, LpaEstimator estimator)
{
    /// <summary>Small, since each size has planes of its own. With the rim of one pixel, rows are whole vectors.</summary>
    private static readonly Extent FlatTile = new(126, 46, 1), VolumeTile = new(62, 22, 8);

    /// <summary>Cross-validation reads a sample of a larger image: 0.3 megapixels fix one number well enough.</summary>
    private const int MostValidatedTiles = 64;

    private readonly Raster _input = input;
    private readonly NoiseUnits _units = units;
    private readonly LpaWindows _windows = windows;
    private readonly LpaEstimator _estimator = estimator;
    private readonly TileGrid _grid = new(input.Size, input.IsVolume ? VolumeTile : FlatTile);

    /// <summary>
    /// The paper's grid, extended downwards because filtered size maps want a lower Γ. The loss ignores that a pixel
    /// helps to choose its own windows, which flatters a low Γ, the more so with eight sectors; hence the lower ends.
    /// </summary>
    public double[] Thresholds => _input.IsVolume ? [1.1, 1.25, 1.5, 2, 2.5, 3, 4] : [0.9, 1, 1.25, 1.5, 2, 2.5, 3, 4];

    /// <summary>The loss (32) for each Γ.</summary>
    public double[] CrossValidate(double[] thresholds, Work work)
    {
        int[] tiles = TilesToValidate();
        var losses = new double[tiles.Length][];
        Scheduler.For(work, tiles.Length, scratch =>
        {
            var worker = new Worker(this, thresholds, null, scratch, work.Cancellation);
            return i => losses[i] = worker.Validate(_grid[tiles[i]]);
        });
        return [.. thresholds.Select((_, g) => losses.Sum(loss => loss[g]))];
    }

    /// <summary>Fills the output, the maps, or both.</summary>
    public void Run(double threshold, Raster? output, SizeMaps? maps, Work work) => Scheduler.ForEachTile(work, _grid, scratch =>
    {
        var worker = new Worker(this, [threshold], maps, scratch, work.Cancellation);
        return tile => worker.Filter(tile, output);
    });

    /// <summary>Steps of the golden ratio spread the sample evenly without falling into one column of tiles.</summary>
    private int[] TilesToValidate() =>
    [
        .. Enumerable.Range(0, _grid.Count)
            .Where(i => _input.AnyPixel(_grid[i], hidden: false))
            .OrderBy(i => i * 0.6180339887498949 % 1)
            .Take(MostValidatedTiles),
    ];

    private sealed class Worker
    {
        private readonly LpaIci _owner;
        private readonly double[] _thresholds;
        private readonly SizeMaps? _maps;
        private readonly CancellationToken _cancellation;
        private readonly Block _samples;
        private readonly Block _samplesSpare;
        private readonly Block _spare;
        private readonly Block[] _fused;
        private readonly IciRule _rule;
        private readonly WindowEstimator _estimator;

        public Worker(LpaIci owner, double[] thresholds, SizeMaps? maps, Scratch scratch, CancellationToken cancellation)
        {
            (_owner, _thresholds, _maps, _cancellation) = (owner, thresholds, maps, cancellation);
            (Extent region, int channels) = (IciRule.LargestRegion(owner._grid), owner._input.Channels);
            _samples = new Block(scratch, channels, region, owner._windows.Reach);
            _samplesSpare = new Block(scratch, 1, region, owner._windows.Reach);
            _spare = new Block(scratch, 1, region, default);
            _fused = [.. thresholds.Select(_ => IciRule.NewEstimate(scratch, channels, region))];
            _rule = new IciRule(scratch, owner._windows.Sizes.Length, channels, owner._units, region);
            _estimator = WindowEstimator.Create(owner._estimator, owner._windows, _samples, region, scratch, cancellation);
        }

        public void Filter(Tile tile, Raster? output)
        {
            Extent inset = Estimate(tile);
            if (output is not null)
            {
                _owner._units.StoreChange(_fused[0], _owner._input, output, tile, _spare, inset);
            }
        }

        public double[] Validate(Tile tile)
        {
            Extent inset = Estimate(tile);
            return [.. _fused.Select(fused => Loss(fused, tile, inset))];
        }

        /// <summary>Leaves estimate − sample for each Γ, and returns where the tile begins in those blocks.</summary>
        [MethodImpl(Jit.Hot)]
        private Extent Estimate(Tile tile)
        {
            Tile region = IciRule.RegionOf(tile, _owner._input.Size);
            _owner._units.Load(_samples, _owner._input, region, _samplesSpare);
            _estimator.Prepare(region, _owner._input.Size);
            Array.ForEach(_fused, fused => fused.Clear());
            for (int sector = 0; sector < _owner._windows.Sectors.Length; sector++)
            {
                foreach ((SectorWindow window, Block estimate) in _owner._windows.Sectors[sector].Zip(_rule.Estimates))
                {
                    _cancellation.ThrowIfCancellationRequested();
                    window.Describe(region, estimate, IciRule.DeviationPlane(estimate), IciRule.OwnTapPlane(estimate));
                    _estimator.Estimate(window, region, estimate);
                }

                _rule.Intersect();
                for (int g = 0; g < _thresholds.Length; g++)
                {
                    _rule.Choose(_thresholds[g], region.Size);
                    _rule.AddChosen(_fused[g]);
                }

                _maps?.Store(sector, _rule.Chosen, region, tile);
            }

            foreach (Block fused in _fused)
            {
                IciRule.Fuse(fused);
                SubtractSamples(fused, region.Size);
            }

            return new(tile.X - region.X, tile.Y - region.Y, 0);
        }

        [MethodImpl(Jit.Hot)]
        private void SubtractSamples(Block fused, Extent size)
        {
            for (int row = 0; row < _samples.Channels * size.Z * size.Y; row++)
            {
                (int channel, int z, int y) = (row / size.Y / size.Z, row / size.Y % size.Z, row % size.Y);
                Span<float> estimates = fused.Row(channel, 0, y, z, Cpu.Pad(size.X));
                Rows.AddScaled(estimates, estimates, _samples.Row(channel, 0, y, z, estimates.Length), -1);
            }
        }

        [MethodImpl(Jit.Hot)]
        private double Loss(Block fused, Tile tile, Extent inset)
        {
            double loss = 0;
            for (int channel = 0; channel < _samples.Channels; channel++)
            {
                var leftOut = new LeftOut(channel == 0 ? 1 : _owner._units.ChromaNoise);
                Rows.Map(_spare.Plane(0), leftOut, fused.Plane(channel), fused.Plane(IciRule.OwnTapPlane(fused)));
                for (int row = 0; row < tile.Depth * tile.Height; row++)
                {
                    (int z, int y) = Math.DivRem(row, tile.Height);
                    Span<float> residuals = _spare.Row(0, inset.X, inset.Y + y, z, tile.Width);
                    ReadOnlySpan<bool> hidden = _owner._input.HiddenRow(tile, y, z);
                    for (int x = 0; x < hidden.Length; x++)
                    {
                        residuals[x] = hidden[x] ? 0 : residuals[x];
                    }

                    loss += Rows.Dot(residuals, residuals);
                }
            }

            return loss;
        }
    }

    /// <summary>
    /// The residual had the pixel been left out of its own estimate. An estimate that is the pixel alone has none; it is
    /// charged the noise, which no prediction can beat, or cross-validation would reward not filtering at all.
    /// </summary>
    private readonly struct LeftOut(float noise) : IFormula
    {
        /// <summary>An own tap of 1, less room for rounding.</summary>
        private const float Alone = 0.999f;

        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T residual, T ownTap, T unused)
            where T : struct, IVector<T> => T.IfLess(ownTap, T.Of(Alone), residual / (T.Of(1) - ownTap), T.Of(noise));
    }
}
