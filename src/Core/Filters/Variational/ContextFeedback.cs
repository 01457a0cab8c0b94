namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Corrects the edge field from its surroundings. Each measure is a confidence phi from 0 to 1. Those of direction, texture
/// and scale multiply into <c>edge</c>, and that of continuity is <c>gap</c>:
/// <code>
/// w = gap·(1 − edge·(1 − v))
/// </code>
/// The names and roles of the measures are Erdem and Tari's; their formulas here are a reconstruction.
/// </summary>
internal sealed class ContextFeedback(
    RowStore store, MumfordShahPlanes planes, IReadOnlyCollection<EdgeContext> measures, double squaredThreshold)
{
    /// <summary>
    /// Every block has this size, whatever the image's, so that <see cref="LocalScale"/> compiles its network once.
    /// </summary>
    public static readonly Extent TileSize = new(128, 64, 1), Halo = new(7, 7, 0);

    private readonly TileGrid _grid = new(store.Size, TileSize);

    /// <summary>Computes what depends on the input alone.</summary>
    public void Prepare(Work work)
    {
        if (!measures.Contains(EdgeContext.Texture))
        {
            work.Advance(1);
            return;
        }

        Scheduler.ForEachTile(work, _grid, scratch =>
        {
            Block input = new(scratch, planes.Channels, TileSize, Halo), confidence = new(scratch, 1, TileSize, Halo);
            return tile =>
            {
                store.CopyTo(input, MumfordShahPlanes.F, tile);
                TextureEdges.Measure(input, confidence, tile.AtOrigin());
                for (int y = 0; y < tile.Height; y++)
                {
                    confidence.Row(0, 0, y, 0, tile.Width).CopyTo(store.Row(planes.Texture, tile.Y + y)[tile.X..]);
                }
            };
        });
    }

    /// <summary>Computes w from the present u and v.</summary>
    public void Correct(Work work) => Scheduler.ForEachTile(work, _grid, scratch =>
    {
        bool direction = measures.Contains(EdgeContext.Direction), continuity = measures.Contains(EdgeContext.Continuity);
        Block u = new(scratch, planes.Channels, TileSize, Halo), v = new(scratch, 1, TileSize, Halo);
        Block edge = new(scratch, 1, TileSize, Halo), gap = new(scratch, 1, TileSize, Halo);
        EdgeAlignment? alignment = direction || continuity ? new(scratch, planes.Channels, store.Size, squaredThreshold) : null;
        LocalScale? scale = measures.Contains(EdgeContext.Scale) ? new(scratch, squaredThreshold) : null;
        return tile =>
        {
            store.CopyTo(u, planes.U, tile);
            store.CopyTo(v, planes.V, tile);
            if (measures.Contains(EdgeContext.Texture))
            {
                store.CopyTo(edge, planes.Texture, tile);
            }
            else
            {
                edge.Plane(0).Fill(1);
            }

            gap.Plane(0).Fill(1);
            alignment?.Measure(u, v, tile, direction ? edge : null, continuity ? gap : null);
            scale?.Measure(u, tile.AtOrigin(), edge);
            Rows.Map(v.Plane(0), default(Feedback), v.Plane(0), edge.Plane(0), gap.Plane(0));
            for (int y = 0; y < tile.Height; y++)
            {
                v.Row(0, 0, y, 0, tile.Width).CopyTo(store.Row(planes.W, tile.Y + y)[tile.X..]);
            }
        };
    });

    /// <summary>w = gap·(1 − edge·(1 − v)).</summary>
    private readonly struct Feedback : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T v, T edge, T gap)
            where T : struct, IVector<T> => gap * T.MultiplyAdd(edge, v - T.Of(1), T.Of(1));
    }
}
