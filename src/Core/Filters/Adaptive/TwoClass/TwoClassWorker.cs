namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Takes one tile at a time through two-class smoothing.</summary>
internal sealed class TwoClassWorker
{
    private readonly TwoClassPlan _plan;
    private readonly Raster _input;
    private readonly Raster _output;
    private readonly Raster? _maps;
    private readonly CancellationToken _cancellation;
    private readonly Block _samples;
    private readonly Block _spare;
    private readonly Block _result;
    private readonly Block _resultSpare;
    private readonly WindowMoments _moments;
    private readonly ClassModel _classes;
    private readonly ClassAssignment _assignment;

    public TwoClassWorker(
        TwoClassPlan plan, Raster input, Raster output, Raster? maps, Extent tileSize, Scratch scratch,
        CancellationToken cancellation)
    {
        (_plan, _input, _output, _maps, _cancellation) = (plan, input, output, maps, cancellation);
        Extent halo = plan.Windows[^1].Reach;
        _samples = new Block(scratch, input.Channels, tileSize, halo);
        _spare = new Block(scratch, 1, tileSize, halo);
        _result = new Block(scratch, input.Channels + ClassAssignment.ExtraPlanes, tileSize, default);
        _resultSpare = new Block(scratch, 1, tileSize, default);
        _moments = new WindowMoments(scratch, input.Channels, tileSize, halo);
        _classes = new ClassModel(_samples, _moments.Row, tileSize.X, scratch, cancellation);
        _assignment = new ClassAssignment(_samples, _moments.Row, _classes.Row, _result, tileSize.X, scratch);
    }

    [MethodImpl(Jit.Hot)]
    public void Process(Tile tile)
    {
        _plan.Units.Load(_samples, _input, tile, _spare);
        _moments.Prepare(_samples, tile.Size);
        _result.Clear();
        for (int z = 0; z < tile.Depth; z++)
        {
            for (int y = 0; y < tile.Height; y++)
            {
                _cancellation.ThrowIfCancellationRequested();
                SmoothRow(y, z, Cpu.Pad(tile.Width));
            }
        }

        if (_maps is not null)
        {
            _result.Store(_maps, tile, _input.Channels);
        }

        _plan.Units.StoreChange(_result, _input, _output, tile, _resultSpare);
    }

    [MethodImpl(Jit.Hot)]
    private void SmoothRow(int y, int z, int width)
    {
        for (int i = 0; i < _plan.Windows.Length; i++)
        {
            TwoClassWindow window = _plan.Windows[i];
            _moments.Measure(window, y, z, width);
            _classes.TestHomogeneityAndFit(window, width);
            if (_plan.Classifier == TwoClassClassifier.Isodata)
            {
                _classes.RefitByIsodata(window, y, z, width);
            }

            if (_plan.Windows.Length == 1)
            {
                _assignment.AssignConsistently(window, _plan.MinAgreement, y, z, width);
            }
            else
            {
                _assignment.AddWhileTwoModes(window, first: i == 0, y, z, width);
            }
        }
    }
}
