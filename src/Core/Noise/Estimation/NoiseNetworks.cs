using System.Runtime.InteropServices;

namespace EdgeSmoothing.Noise;

/// <summary>
/// The two networks that tell noise from picture. The first votes from a cell's reading alone, and the second decides from
/// the reading, that vote and the <see cref="VotePools"/>. Both give their spectra as an offset from a plain guess.
/// <c>./build.ps1 Fit</c> makes their weights.
/// </summary>
internal sealed class NoiseNetworks
{
    /// <summary>Where the pools lie in the input of the second network.</summary>
    public const int Pools = CellReading.Length + Vote.Length;

    /// <summary>The file holds this number, then the parameters of both networks, all little-endian in four bytes.</summary>
    private const int FormatVersion = 1;

    /// <summary>Cells taken at once, so that a layer's values stay in the first-level cache.</summary>
    private const int Batch = 32;

    private static readonly Lazy<NoiseNetworks> Embedded = new(() =>
    {
        using Stream stream = typeof(NoiseNetworks).Assembly.GetManifestResourceStream("NoiseWeights.bin")
            ?? throw new InvalidOperationException("The noise weights are missing from the assembly.");
        return Read(stream);
    });

    private static readonly int[] Knots = [.. Enumerable.Range(0, Vote.Spectra).Select(CellReading.Knot)];

    public static NoiseNetworks Shipped => Embedded.Value;

    public Network Voter { get; } = new(CellReading.Length, 96, 48, Vote.Length);

    public Network Judge { get; } = new(Pools + VotePools.Length, 144, 96, Vote.Length);

    public static NoiseNetworks Read(Stream stream)
    {
        var networks = new NoiseNetworks();
        if (new BinaryReader(stream).ReadInt32() != FormatVersion)
        {
            throw new InvalidDataException("The noise weights are of another version.");
        }

        stream.ReadExactly(MemoryMarshal.AsBytes(networks.Voter.Parameters));
        stream.ReadExactly(MemoryMarshal.AsBytes(networks.Judge.Parameters));
        return networks;
    }

    /// <summary>Where in the first network's input the plain guess for a value of the spectra lies: its reading.</summary>
    public static int VoterGuess(int index) => Knots[index];

    /// <summary>The same for the second: the mean vote of the regional pool.</summary>
    public static int JudgeGuess(int index) => Pools + VotePools.Regional + index;

    public void Write(Stream stream)
    {
        new BinaryWriter(stream).Write(FormatVersion);
        stream.Write(MemoryMarshal.AsBytes(Voter.Parameters));
        stream.Write(MemoryMarshal.AsBytes(Judge.Parameters));
    }

    /// <summary>The second network's <see cref="Vote"/> for every cell.</summary>
    public CellTable Decide(CellSurvey survey, Work work)
    {
        // A row's decisions take the place of its votes, which the pools hold a copy of.
        CellTable votes = Poll(survey, work.Part(0.3));
        var pools = new VotePools(survey, votes, work.Part(0));
        Run(Judge, JudgeGuess, votes, work.Part(0.7), scratch => JudgeInputs(survey, votes, pools, scratch));
        return votes;
    }

    /// <summary>The first network's <see cref="Vote"/> for every cell.</summary>
    public CellTable Poll(CellSurvey survey, Work work)
    {
        var votes = new CellTable(survey.Readings.Cells, Vote.Length);
        Run(Voter, VoterGuess, votes, work, _ => (y, z, inputs) => survey.Readings.Row(y, z).CopyTo(inputs.Elements));
        return votes;
    }

    /// <summary>What writes the second network's input for the cells of row (y, z), one to a row of the matrix.</summary>
    public static Action<int, int, Matrix> JudgeInputs(CellSurvey survey, CellTable votes, VotePools pools, Scratch scratch)
    {
        FloatBuffer spare = scratch.Floats(pools.SpareLength);
        return [MethodImpl(Jit.Hot)] (y, z, inputs) =>
        {
            pools.Describe(y, z, inputs.Part(0, Pools, inputs.Rows, VotePools.Length), spare.Span);
            for (int x = 0; x < votes.Cells.X; x++)
            {
                survey.Readings[x, y, z].CopyTo(inputs.RowSpan(x));
                votes[x, y, z].CopyTo(inputs.RowSpan(x)[CellReading.Length..]);
            }
        };
    }

    private static void Run(
        Network network, Func<int, int> guess, CellTable results, Work work, Func<Scratch, Action<int, int, Matrix>> createInputs)
    {
        (Extent cells, int width) = (results.Cells, network.Widths[0]);
        int[] guesses = [.. Enumerable.Range(0, Vote.Spectra).Select(guess)];
        Scheduler.For(work, cells.Y * cells.Z,
        scratch =>
        {
            Action<int, int, Matrix> writeInputs = createInputs(scratch);
            var inputs = new Matrix(scratch.Floats((long)(cells.X + Batch) * width), cells.X + Batch, width);
            Matrix[] values = network.Allocate(Batch, scratch);
            return [MethodImpl(Jit.Hot)] (row) =>
            {
                (int z, int y) = Math.DivRem(row, cells.Y);
                writeInputs(y, z, inputs);
                for (int start = 0; start < cells.X; start += Batch)
                {
                    int count = Math.Min(Batch, cells.X - start);
                    values[0] = inputs.Part(start, 0, Batch, width);
                    Matrix outputs = network.Run(values, count);
                    for (int i = 0; i < count; i++)
                    {
                        Span<float> result = results[start + i, y, z], input = inputs.RowSpan(start + i);
                        outputs.RowSpan(i)[..(Vote.Doubt + 1)].CopyTo(result);
                        for (int k = 0; k < guesses.Length; k++)
                        {
                            result[k] += input[guesses[k]];
                        }
                    }
                }
            };
        });
    }
}
