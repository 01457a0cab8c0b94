namespace EdgeSmoothing.Fitting;

/// <summary>The <see cref="Vote"/> that each cell of an example should get.</summary>
internal static class Truth
{
    private const int Knots = Vote.Spectra / 2;

    /// <summary>The share of a pixel's variance in each band.</summary>
    private static readonly float[] Shares =
    [
        .. Enumerable.Range(0, CellReading.Bands)
            .Select(band => Enumerable.Range(0, 64).Count(i => CellBands.BandOf(i % 8, i / 8) == band) / 63f),
    ];

    public static CellTable Of(Example example, CellSurvey survey)
    {
        CellTable energies = Energies(example.Noise), truth = new(energies.Cells, Vote.Length);
        float[] sums = new float[energies.Cells.X * energies.Length], around = new float[sums.Length];
        for (int cell = 0; cell < truth.Count; cell++)
        {
            (int y, int x) = Math.DivRem(cell, truth.Cells.X);
            if (x == 0)
            {
                energies.SumAcrossRows(y, 0, [1, 1], [1], sums);
                energies.SumAlongRow(sums, [1, 1], around);
            }

            // One cell has too few coefficients to show the shape of a spectrum, so it gives only the level.
            Span<float> vote = truth[cell], own = energies[cell], wide = around.AsSpan(x * energies.Length);
            for (int i = 0; i < Vote.Spectra; i++)
            {
                int total = Vote.Spectra + (i / Knots);
                float sigma = MathF.Sqrt(wide[i] * own[total] / (wide[total] + 1e-12f));
                vote[i] = MathF.Log2((sigma / (float)survey.Contrast) + CellSurvey.Floor);
            }

            if (example.Kind is { } kind)
            {
                vote[kind] = 1;
            }
        }

        return truth;
    }

    /// <summary>For each cell the variance at each knot, and then that of a pixel in luma and in chroma.</summary>
    private static CellTable Energies(Picture noise)
    {
        CellTable readings = CellSurvey.Read(noise.Raster, 0, 1, new Work(1)), energies = new(readings.Cells, Vote.Spectra + 2);
        for (int cell = 0; cell < readings.Count; cell++)
        {
            Span<float> reading = readings[cell], energy = energies[cell];
            Rows.Multiply(reading, reading, reading);
            for (int i = 0; i < Vote.Spectra; i++)
            {
                energy[i] = reading[CellReading.Knot(i)];
            }

            for (int component = 0; component < 2; component++)
            {
                energy[Vote.Spectra + component] = Rows.Dot(Shares, reading[CellReading.Band(component, 0, 0)..]);
            }
        }

        return energies;
    }
}
