namespace EdgeSmoothing.Noise;

/// <summary>
/// Takes the <see cref="CellReading"/>s of one tile of cells at a time. Each row of cells is first turned so that a vector
/// holds one pixel of neighbouring cells, after which every statistic is plain arithmetic on whole vectors.
/// </summary>
internal sealed unsafe class CellReader : IVectorKernel
{
    /// <summary>The most cells of a tile. A row of them fills the widest vector.</summary>
    public static readonly Extent TileSize = new(Lanes, 8, 1);

    private const int Lanes = Cpu.MaxLanes, Cell = NoiseMap.CellSize, WindowLength = Cell * Cell * Lanes;

    /// <summary>
    /// A reduced cell is seen through a window of this side, which holds four blocks and reaches into its neighbours.
    /// </summary>
    private const int ReducedWindow = 12;

    private readonly Raster _image;
    private readonly CellTable _readings;
    private readonly Normalize _normalize;
    private readonly Block[] _scales;
    private readonly FloatBuffer _windows, _byValue, _byCell;
    private readonly CellBands _bands;
    private int _row, _cells;

    /// <param name="low">The image's darkest sample, which reads as 0.</param>
    /// <param name="high">Its brightest, which reads as 1.</param>
    public CellReader(Raster image, float low, float high, CellTable readings, Scratch scratch)
    {
        (_image, _readings, _normalize) = (image, readings, new(low, high));
        _scales =
        [
            .. Enumerable.Range(0, CellReading.Scales).Select(scale => new Block(
                scratch, image.Channels, new(TileSize.X * Cell >> scale, TileSize.Y * Cell >> scale, 1),
                Extent.Radius(Cell >> scale, volume: false))),
        ];
        _windows = scratch.Floats(4 * WindowLength);
        (_byValue, _byCell) = (scratch.Floats(CellReading.Length * Lanes), scratch.Floats(CellReading.Length * Lanes));
        _bands = new CellBands(scratch);
    }

    [MethodImpl(Jit.Hot)]
    public void Process(Tile cells)
    {
        Load(cells);
        Matrix byValue = new(_byValue, CellReading.Length, Lanes), byCell = new(_byCell, Lanes, CellReading.Length);
        for ((_row, _cells) = (0, cells.Width); _row < cells.Height; _row++)
        {
            Cpu.Run(this);
            Matrices.Transpose(byCell, byValue);
            Span<float> target = _readings.Row(cells.Y + _row, cells.Z).Slice(cells.X * CellReading.Length);
            byCell.Elements[..(cells.Width * CellReading.Length)].CopyTo(target);
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        int channels = _image.Channels;
        for (int scale = 0; scale < CellReading.Scales; scale++)
        {
            int side = scale == 0 ? Cell : ReducedWindow;
            Turn(scale, side);
            for (int lane = 0; scale == 0 && lane < _cells; lane += T.Count)
            {
                for (int channel = 0; channel < channels; channel++)
                {
                    CellShape.ReadChannel(Window<T>(channel, side, lane), channel, Reading<T>(lane));
                }
            }

            if (channels == 3)
            {
                OpponentColor.FromRgb(Plane(0, side), Plane(1, side), Plane(2, side), Plane(3, side));
            }

            for (int lane = 0; lane < _cells; lane += T.Count)
            {
                ReadScale(
                    [Window<T>(0, side, lane), Window<T>(1, side, lane), Window<T>(2, side, lane)], scale, Reading<T>(lane));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ReadScale<T>(ReadOnlySpan<CellWindow<T>> windows, int scale, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        bool color = _image.Channels == 3;
        _bands.Read(windows[..1], component: 0, scale, reading);
        CellShape.ReadTexture(windows[0], scale, reading);
        if (color)
        {
            _bands.Read(windows[1..], component: 1, scale, reading);
            CellShape.ReadCoherence(windows, scale, reading);
        }

        if (scale == 0)
        {
            CellShape.ReadRepeats(windows[0], reading);
            reading[CellReading.IsColor] = T.Of(color ? 1 : 0);
        }
        else if (scale == CellReading.Scales - 1)
        {
            CellShape.ReadBrightness(windows[0], color ? OpponentColor.RootThird : 1, reading);
        }
    }

    /// <summary>Reads the tile with a cell's width around it, and halves it twice.</summary>
    [MethodImpl(Jit.Hot)]
    private void Load(Tile cells)
    {
        int width = (cells.Width + 2) * Cell, height = (cells.Height + 2) * Cell;
        for (int channel = 0; channel < _image.Channels; channel++)
        {
            for (int y = -Cell; y < height - Cell; y++)
            {
                Span<float> row = _scales[0].Row(channel, -Cell, y, 0, width);
                Border.CopyRow(_image.MirroredRow(channel, (cells.Y * Cell) + y, cells.Z), (cells.X - 1) * Cell, row);
                Rows.Map(row, _normalize, row);
            }

            for (int scale = 1; scale < CellReading.Scales; scale++)
            {
                (Block finer, int halo, int length) = (_scales[scale - 1], Cell >> scale, width >> scale);
                for (int y = -halo; y < (height >> scale) - halo; y++)
                {
                    HalfScale.ReduceRow(
                        finer.Row(channel, -2 * halo, 2 * y, 0, 2 * length),
                        finer.Row(channel, -2 * halo, (2 * y) + 1, 0, 2 * length),
                        _scales[scale].Row(channel, -halo, y, 0, length));
                }
            }
        }
    }

    /// <summary>Copies the windows of the current row of cells, so that the cells lie side by side for each pixel.</summary>
    [MethodImpl(Jit.Hot)]
    private void Turn(int scale, int side)
    {
        Block source = _scales[scale];
        int pitch = Cell >> scale, reach = (side - pitch) / 2, cells = (_cells + 7) & -8;
        float* corner = source.Corner(new(-reach, (_row * pitch) - reach, 0, ((cells - 1) * pitch) + side, side, 1));
        for (int channel = 0; channel < _image.Channels; channel++)
        {
            float* from = corner + (channel * source.ChannelStride), to = _windows.Address(channel * WindowLength, WindowLength);
            for (int y = 0; y < side; y++, from += source.RowStride, to += side * Lanes)
            {
                Matrices.Transpose(new Matrix(to, side, cells, Lanes), new Matrix(from, cells, side, pitch));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private Span<float> Plane(int channel, int side) => _windows.Span.Slice(channel * WindowLength, side * side * Lanes);

    [MethodImpl(Jit.Inline)]
    private CellWindow<T> Window<T>(int channel, int side, int lane)
        where T : struct, IVector<T> => new(new(_windows.Address(channel * WindowLength, WindowLength) + lane, Lanes), side);

    [MethodImpl(Jit.Inline)]
    private VectorList<T> Reading<T>(int lane)
        where T : struct, IVector<T> => new(_byValue.Address(0, CellReading.Length * Lanes) + lane, Lanes);

    /// <summary>(x − low) / (high − low), by halves so that the widest span of floats does not overflow.</summary>
    private readonly struct Normalize(float low, float high) : IFormula
    {
        private readonly float _offset = -0.5f * low, _factor = (float)(2 / ((double)high - low));

        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T b, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(sample, T.Of(0.5f), T.Of(_offset)) * T.Of(_factor);
    }
}
