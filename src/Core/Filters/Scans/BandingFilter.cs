namespace EdgeSmoothing.Filters.Scans;

/// <summary>Removes an offset from each row or column, in each channel. <see cref="StripeProfile"/> finds them.</summary>
internal sealed record BandingFilter : IFilter
{
    /// <summary>
    /// How well the steps between lines must agree along their whole length: unprompted, and when stripes are declared.
    /// </summary>
    private const double Convincing = 0.6, Plausible = 0.3;

    /// <summary>Steps of a larger deviation than this, in levels, are a pattern.</summary>
    private const double Strongest = 35;

    public BandingDirection Direction { get; init; }

    public bool FiltersVolumes => false;

    public Raster Apply(Raster input, FilterContext context)
    {
        context.Record(nameof(Direction), Direction);
        double agreement = Direction == BandingDirection.Auto ? Convincing : Plausible;
        Clipping[] limits = [.. input.Planes.Select(plane => Clipping.Of(plane))];
        float[][] rows = Offsets(Direction != BandingDirection.Columns, byColumn: false), columns =
            Offsets(Direction != BandingDirection.Rows, byColumn: true);
        if (context.Record("RowSigma", Deviation(rows)) + context.Record("ColumnSigma", Deviation(columns)) == 0)
        {
            context.IdleReason = "no stripes were found that run through the whole of it";
            return input;
        }

        Raster result = input.AllocateLike();
        float level = (float)input.Range.Level;
        Scheduler.ForEachRow(context.Work.Part(0.2), input.Size, [MethodImpl(Jit.Hot)] (y, _) =>
        {
            for (int channel = 0; channel < input.Channels; channel++)
            {
                Span<float> from = input.Row(channel, y, 0), to = result.Row(channel, y, 0);
                for (int x = 0; x < to.Length; x++)
                {
                    to[x] =
                        limits[channel].Holds(from[x]) ? from[x] : from[x] - (level * (rows[channel][y] + columns[channel][x]));
                }
            }
        });
        return result;

        float[][] Offsets(bool wanted, bool byColumn) => [.. Enumerable.Range(0, input.Channels).Select(channel => wanted
            ? InLevels(LineSteps.Of(input, channel, byColumn, limits[channel], context.Work.Part(0.4 / input.Channels)),
                limits[channel].Unit / input.Range.Level)
            : new float[byColumn ? input.Width : input.Height])];

        float[] InLevels(float[][] steps, double unit) =>
            Array.ConvertAll(StripeProfile.Find(steps, agreement, Strongest / unit), offset => (float)(offset * unit));
    }

    private static double Deviation(float[][] offsets) =>
        Math.Sqrt(offsets.SelectMany(line => line).Average(offset => (double)offset * offset));

    /// <summary>A plane's darkest and brightest values. Samples there may be clipped, and then show no stripe.</summary>
    internal readonly record struct Clipping(float Low, float High)
    {
        /// <summary>
        /// What a level would be if the plane filled the range, so that a dim picture is treated as a bright one.
        /// </summary>
        public double Unit => Math.Max(((double)High - Low) / 255, 1e-30);

        public static Clipping Of(Plane<float> plane) =>
            Samples.FiniteSpan([plane]) is var (low, high) ? new(low, high) : default;

        public bool Holds(float sample) => sample == Low || sample == High;
    }
}
