namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Runs <see cref="GroupPass"/>es over a region: for each reference patch, match, estimate, and add the noise found to
/// every patch of the group. Both chroma channels join one group, so that they are filtered alike and hues hold.
/// </summary>
internal sealed class GroupFilter : IVectorKernel
{
    /// <summary>Groups are chosen by luma, so their chroma varies more by chance, and is filtered this much harder.</summary>
    public const float ChromaMargin = 1.1f;

    /// <summary>Keeps the quotient defined where no patch lands.</summary>
    private const float NoWeight = 1e-10f;

    /// <summary>A cube with as many samples as the largest flat patch, and a search that is one whole vector wide.</summary>
    private static readonly Extent VolumePatch = new(4, 4, 4), VolumeWindow = new(16, 12, 7);

    private readonly RegionNoise _noise;
    private readonly Stage[] _stages;
    private readonly PatchMatcher _matcher;
    private readonly GroupEstimator _estimator;
    private readonly Block _data, _guide, _match, _sums, _weights;
    private readonly FloatBuffer _guidePatches, _dataPatches;
    private readonly CancellationToken _cancellation;
    private Stage _stage;
    private Extent _size;

    /// <param name="sums">A block of the samples' shape, which is overwritten.</param>
    public GroupFilter(
        IReadOnlyList<GroupPass> passes, RegionNoise noise, Block sums, Extent capacity, Scratch scratch,
        CancellationToken cancellation)
    {
        (_noise, _sums, _cancellation) = (noise, sums, cancellation);
        (_data, _guide) =
            (new Block(scratch, sums.Channels, capacity, default), new Block(scratch, sums.Channels, capacity, default));
        (_match, _weights) = (new Block(scratch, 1, capacity, default), new Block(scratch, noise.Components, capacity, default));
        (_matcher, _estimator) = (new PatchMatcher(scratch), new GroupEstimator(scratch));
        const int group = (2 * GroupPass.MaxPatches * PatchLayout.MaxLength) + PatchLayout.Excess;
        (_guidePatches, _dataPatches) = (scratch.Floats(group), scratch.Floats(group));

        bool volume = capacity.Z > 1;
        _stages =
        [
            .. passes.Select((pass, index) =>
            {
                var layout = new PatchLayout(volume ? VolumePatch : new(pass.Side, pass.Side, 1), sums);
                PatchNoise[] inPatch = [.. Enumerable.Range(0, noise.Components).Select(_ => new PatchNoise(layout, scratch))];
                Extent window = volume ? VolumeWindow : new(pass.Window, pass.Window, 1);
                return new Stage(pass, index, layout, inPatch, window, volume ? (pass.Step + 3) / 2 : pass.Step);
            }),
        ];
        _stage = _stages[0];
    }

    /// <summary>Improves the estimate in place.</summary>
    public void Apply(Block noisy, Block estimate, Extent size)
    {
        _size = size;
        foreach (Stage stage in _stages)
        {
            GroupPass pass = stage.Pass;
            int channels = pass.Chroma ? noisy.Channels : 1;
            Rows.Map(_match.Plane(0), new Between(pass.Match), estimate.Plane(0), noisy.Plane(0));
            for (int c = 0; c < channels; c++)
            {
                Rows.Map(_data.Plane(c), new Between(pass.Feedback), estimate.Plane(c), noisy.Plane(c));
                Rows.Map(_guide.Plane(c), new Between(pass.Guide), estimate.Plane(c), _data.Plane(c));
                _sums.Plane(c).Clear();
                _weights.Plane(Math.Min(c, 1)).Fill(NoWeight);
            }

            _stage = stage;
            Cpu.Run(this);
            for (int c = 0; c < channels; c++)
            {
                Rows.Map(estimate.Plane(c), default(LessMean), _data.Plane(c), _sums.Plane(c), _weights.Plane(Math.Min(c, 1)));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        // Each pass shifts its grid, so that the same patches are not always the references.
        (GroupPass pass, int index, PatchLayout layout, _, Extent window, int step) = _stage;
        Span<int> places = stackalloc int[pass.Patches];
        Extent patch = layout.Size;
        int[][] columns = ByZone(Grid(_size.X - patch.X, Math.Min(step, patch.X), 2 * index));
        int[][] rows = ByZone(Grid(_size.Y - patch.Y, Math.Min(step, patch.Y), 3 * index));
        int[] slices = Grid(_size.Z - patch.Z, Math.Min(step, patch.Z), index);
        for (int zone = 0; zone < rows.Length * columns.Length; zone++)
        {
            // The references of a zone are taken together, since they share the covariance of their noise.
            (int[] xs, int[] ys) = (columns[zone % columns.Length], rows[zone / columns.Length]);
            for (int component = 0; component < (pass.Chroma ? _noise.Components : 1); component++)
            {
                _stage.Noise[component].Become<T>(_noise.Shapes(component).Shape(xs[0], ys[0]), pass.Shortcut);
            }

            for (int i = 0; i < xs.Length * ys.Length * slices.Length; i++)
            {
                _cancellation.ThrowIfCancellationRequested();
                Extent at = new(xs[i % xs.Length], ys[i / xs.Length % ys.Length], slices[i / xs.Length / ys.Length]);
                bool luma = !IsCovered(0, at), chroma = pass.Chroma && _data.Channels == 3 && !IsCovered(1, at);
                if (luma || chroma)
                {
                    _matcher.Find<T>(_match, _size, patch, window, at, places);
                }

                if (luma)
                {
                    Estimate<T>(places, first: 0, channels: 1, pass.Noise);
                }

                if (chroma)
                {
                    Estimate<T>(places, first: 1, channels: 2, pass.Noise * ChromaMargin);
                }
            }
        }
    }

    private static int[] Grid(int last, int step, int shift) =>
        [.. Enumerable.Range(0, last + 1).Where(i => i == 0 || i == last || (i + shift) % step == 0)];

    private static int[][] ByZone(int[] grid) => [.. grid.GroupBy(i => i / ZoneShapes.Side).Select(zone => zone.ToArray())];

    /// <summary>Whether earlier groups have given every pixel of a patch enough weight.</summary>
    [MethodImpl(Jit.Hot)]
    private bool IsCovered(int component, Extent at)
    {
        (Extent patch, GroupPass pass) = (_stage.Layout.Size, _stage.Pass);
        float enough = component == 0 ? pass.Enough.Luma : pass.Enough.Chroma;
        for (int line = 0; line < patch.Y * patch.Z; line++)
        {
            foreach (float weight in _weights.Row(component, at.X, at.Y + (line % patch.Y), at.Z + (line / patch.Y), patch.X))
            {
                if (weight < enough)
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    private void Estimate<T>(ReadOnlySpan<int> places, int first, int channels, float margin)
        where T : struct, IVector<T>
    {
        PatchLayout layout = _stage.Layout;
        int k = places.Length, n = layout.Length;
        Matrix guide = new(_guidePatches, channels * k, n), data = new(_dataPatches, channels * k, n);
        layout.Gather<T>(_data, first, places, data);
        if (_stage.Pass.Guide == 1)
        {
            data.Elements.CopyTo(guide.Elements);
        }
        else
        {
            layout.Gather<T>(_guide, first, places, guide);
        }

        float sigma = margin * MathF.Sqrt(_noise.MeanLevel(first, places, layout.Size));

        // The fewer components a group keeps, the less noise is left in it, and the more it counts.
        (Matrix noise, float kept) = _estimator.Estimate<T>(guide, data, _stage.Noise[first], sigma, _stage.Pass);
        layout.Scatter(noise, 1 / (1 + kept), places, _sums, _weights, first);
    }

    private sealed record Stage(GroupPass Pass, int Index, PatchLayout Layout, PatchNoise[] Noise, Extent Window, int Step);

    private readonly struct Between(float share) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T from, T to, T unused)
            where T : struct, IVector<T> => T.MultiplyAdd(to - from, T.Of(share), from);
    }

    private readonly struct LessMean : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T sum, T weight)
            where T : struct, IVector<T> => sample - (sum / weight);
    }
}
