namespace EdgeSmoothing.Noise;

/// <summary>
/// What other cells voted, seen from each cell in four ways: its neighbours, the cells of like tone in its region, all cells
/// of like tone, and all cells. A vote counts by the inverse square of its expected error. Each pool gives the mean vote,
/// its spread, and how sure its cells were. The last three are binned by place and tone, so the cost is linear.
/// </summary>
internal sealed class VotePools
{
    /// <summary>The values that <see cref="Describe"/> writes for a cell.</summary>
    public const int Length = 4 * Terms;

    /// <summary>Where the regional pool lies among them.</summary>
    public const int Regional = Terms;

    // A cell's terms are its vote up to the doubt, and then these. All but the last are multiplied by its weight.
    private const int Tone = Vote.Doubt, Squares = Tone + 1, Excess = Squares + 6, Weight = Excess + 4, Area = Weight + 1;
    private const int Terms = Area + 1;

    private const int Tones = 8, Node = Tones * Terms;

    /// <summary>Cells, or slices, from one node of the regional grid to the next.</summary>
    private const int Spacing = 4;

    /// <summary>How much a cell of any tone counts beside one of the same, which serves a tone that is alone.</summary>
    private const float Leak = 0.02f;

    /// <summary>No vote is taken to be surer than this, or a blank margin would outvote the picture.</summary>
    private const float LeastDoubt = -3.5f;

    /// <summary>The weight of a hidden cell, so that no pool is empty.</summary>
    private const float Unseen = 1e-4f;

    /// <summary>The knots whose spread is given: four of luma, which give their excess too, and two of chroma.</summary>
    private static readonly int[] Watched = [0, 2, 4, 6, 11, 13];

    private static readonly float[] NearTaps = [6, 4, 1], ThreeTaps = [2, 1];

    private readonly CellTable _readings, _terms, _regions;
    private readonly float[] _byTone = new float[Node], _overall = new float[Terms];

    public VotePools(CellSurvey survey, CellTable votes, Work work)
    {
        Extent cells = votes.Cells, nodes = new(Nodes(cells.X), Nodes(cells.Y), Nodes(cells.Z));
        (_readings, _terms, _regions) = (survey.Readings, new(cells, Terms), new(nodes, Node));
        var bins = new CellTable(nodes, Node);
        Scheduler.For(work, nodes.Y * nodes.Z, _ => row => Gather(survey, votes, bins, row % nodes.Y, row / nodes.Y));
        Scheduler.ForEachRow(work, nodes,
        scratch =>
        {
            FloatBuffer sums = scratch.Floats(nodes.X * Node);
            return (y, z) =>
            {
                bins.SumAcrossRows(y, z, ThreeTaps, ThreeTaps, sums.Span);
                bins.SumAlongRow(sums.Span, ThreeTaps, _regions.Row(y, z));
            };
        });

        for (int i = 0; i < bins.Count; i++)
        {
            Rows.AddScaled(_byTone, _byTone, bins[i], 1);
        }

        SumTones(_byTone, _overall);
        Summarize(_overall, _overall);

        static int Nodes(int cells) => (cells + Spacing - 1) / Spacing;
    }

    /// <summary>The floats of scratch that <see cref="Describe"/> needs.</summary>
    public int SpareLength => (2 * _terms.Cells.X * Terms) + (_regions.Cells.X * Node);

    /// <summary>Writes the four pools of each cell of a row into the rows of a matrix.</summary>
    [MethodImpl(Jit.Hot)]
    public void Describe(int y, int z, Matrix target, Span<float> spare)
    {
        int width = _terms.Cells.X;
        Span<float> near = spare[..(width * Terms)], sums = spare.Slice(near.Length, near.Length);
        Span<float> regions = spare.Slice(2 * near.Length, _regions.Cells.X * Node), pool = sums[..Terms];
        _terms.SumAcrossRows(y, z, NearTaps, ThreeTaps, sums);
        _terms.SumAlongRow(sums, NearTaps, near);
        (int above, int below, float down) = Between(((y + 0.5f) / Spacing) - 0.5f, _regions.Cells.Y);
        Span<float> upper = _regions.Row(above, z / Spacing), lower = _regions.Row(below, z / Spacing);
        Rows.Mix(regions, upper, 1 - down, lower, down, lower, 0);
        for (int x = 0; x < width; x++)
        {
            Span<float> pools = target.RowSpan(x);
            Summarize(near.Slice(x * Terms, Terms), pools);

            (int darker, int brighter, float up) = Between(_readings[x, y, z][CellReading.Tone] * (Tones - 1), Tones);
            (int left, int right, float across) = Between(((x + 0.5f) / Spacing) - 0.5f, _regions.Cells.X);
            pool.Clear();
            AddTones(pool, regions[(left * Node)..], darker, brighter, up, 1 - across);
            AddTones(pool, regions[(right * Node)..], darker, brighter, up, across);
            Summarize(pool, pools[Regional..]);

            pool.Clear();
            AddTones(pool, _byTone, darker, brighter, up, 1);
            Summarize(pool, pools[(2 * Terms)..]);
            _overall.CopyTo(pools[(3 * Terms)..]);
        }
    }

    /// <summary>The two whole places around a position, and how far it lies towards the second.</summary>
    [MethodImpl(Jit.Inline)]
    private static (int First, int Second, float Share) Between(float position, int count)
    {
        position = Math.Clamp(position, 0, count - 1);
        return ((int)position, Math.Min((int)position + 1, count - 1), position - (int)position);
    }

    [MethodImpl(Jit.Inline)]
    private static void AddTones(Span<float> pool, ReadOnlySpan<float> node, int darker, int brighter, float up, float weight) =>
        Rows.Mix(pool, pool, 1, node[(darker * Terms)..], weight * (1 - up), node[(brighter * Terms)..], weight * up);

    [MethodImpl(Jit.Hot)]
    private static void SumTones(ReadOnlySpan<float> node, Span<float> sum)
    {
        sum.Clear();
        for (int tone = 0; tone < Tones; tone++)
        {
            Rows.AddScaled(sum, sum, node[(tone * Terms)..], 1);
        }
    }

    /// <summary>Sums become means, mean squares become spreads, and the weight becomes the log of its mean.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Summarize(ReadOnlySpan<float> sums, Span<float> pool)
    {
        float weight = sums[Weight], area = sums[Area];
        Rows.Scale(pool[..Terms], sums, 1 / weight);
        for (int i = 0; i < Watched.Length; i++)
        {
            pool[Squares + i] = MathF.Sqrt(Math.Max(0, pool[Squares + i] - (pool[Watched[i]] * pool[Watched[i]])));
        }

        (pool[Weight], pool[Area]) = (MathF.Log2(weight / area), 0);
    }

    /// <summary>Makes the terms of the cells that belong to one row of nodes, and adds them to those nodes.</summary>
    [MethodImpl(Jit.Hot)]
    private void Gather(CellSurvey survey, CellTable votes, CellTable bins, int nodeY, int nodeZ)
    {
        Extent cells = votes.Cells;
        for (int z = nodeZ * Spacing; z < Math.Min(cells.Z, (nodeZ + 1) * Spacing); z++)
        {
            for (int y = nodeY * Spacing; y < Math.Min(cells.Y, (nodeY + 1) * Spacing); y++)
            {
                for (int x = 0; x < cells.X; x++)
                {
                    Span<float> terms = _terms[x, y, z], reading = _readings[x, y, z], node = bins[x / Spacing, nodeY, nodeZ];
                    MakeTerms(reading, votes[x, y, z], survey.Visible[(((z * cells.Y) + y) * cells.X) + x] + Unseen, terms);
                    (int darker, int brighter, float up) = Between(reading[CellReading.Tone] * (Tones - 1), Tones);
                    Rows.AddScaled(node.Slice(darker * Terms, Terms), node[(darker * Terms)..], terms, 1 - up);
                    Rows.AddScaled(node.Slice(brighter * Terms, Terms), node[(brighter * Terms)..], terms, up);
                }
            }
        }

        Span<float> all = stackalloc float[Terms];
        for (int x = 0; x < bins.Cells.X; x++)
        {
            Span<float> node = bins[x, nodeY, nodeZ];
            SumTones(node, all);
            for (int start = 0; start < Node; start += Terms)
            {
                Rows.AddScaled(node.Slice(start, Terms), node[start..], all, Leak);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void MakeTerms(ReadOnlySpan<float> reading, ReadOnlySpan<float> vote, float area, Span<float> terms)
    {
        vote[..Tone].CopyTo(terms);
        terms[Tone] = reading[CellReading.Tone];
        for (int i = 0; i < Watched.Length; i++)
        {
            terms[Squares + i] = vote[Watched[i]] * vote[Watched[i]];
        }

        // How much more the cell holds than the noise that it voted for.
        for (int i = 0; i < Weight - Excess; i++)
        {
            terms[Excess + i] = reading[CellReading.Knot(Watched[i])] - vote[Watched[i]];
        }

        terms[Weight] = 1;
        Rows.Scale(terms, terms, area * float.Exp2(-2 * Math.Clamp(vote[Vote.Doubt], LeastDoubt, 2)));
        terms[Area] = area;
    }
}
