namespace EdgeSmoothing.Fitting;

/// <summary>Inputs of a network, each with the output that it should give.</summary>
internal sealed class Lessons
{
    /// <summary>The cells of one picture say much the same, so a few from each of many pictures teach more.</summary>
    private const int CellsPerExample = 40;

    private readonly float[][] _examples;

    private Lessons(int inputs, int examples) => (Inputs, _examples) = (inputs, new float[examples][]);

    /// <summary>The values in an input.</summary>
    public int Inputs { get; }

    public int Count => _examples.Length * CellsPerExample;

    /// <summary>An input, followed by its true <see cref="Vote"/> less the plain guess, and by that guess.</summary>
    public Span<float> this[int index] => _examples[index / CellsPerExample].AsSpan(index % CellsPerExample * Length, Length);

    private int Length => Inputs + Vote.Length + Vote.Spectra;

    public static Lessons ForVoter(Photos photos, int seed, int examples) =>
        Simulate(photos, seed, examples, CellReading.Length, NoiseNetworks.VoterGuess, survey => survey.Readings);

    /// <summary>
    /// With another seed, so that the second network sees the votes that the first gives to pictures it has not seen.
    /// </summary>
    public static Lessons ForJudge(Photos photos, int seed, int examples, NoiseNetworks networks)
    {
        int width = networks.Judge.Widths[0];
        return Simulate(photos, seed, examples, width, NoiseNetworks.JudgeGuess, survey =>
        {
            using var scratch = new Scratch();
            CellTable votes = networks.Poll(survey, new Work(1)), inputs = new(votes.Cells, width);
            Action<int, int, Matrix> write = NoiseNetworks.JudgeInputs(survey, votes, new(survey, votes, new Work(1)), scratch);
            var row = new Matrix(scratch.Floats(votes.Cells.X * width), votes.Cells.X, width);
            for (int y = 0; y < votes.Cells.Y; y++)
            {
                write(y, 0, row);
                row.Elements.CopyTo(inputs.Row(y, 0));
            }

            return inputs;
        });
    }

    private static Lessons Simulate(
        Photos photos, int seed, int examples, int inputs, Func<int, int> guess, Func<CellSurvey, CellTable> inputsOf)
    {
        var lessons = new Lessons(inputs, examples);
        Scheduler.For(new Work(), examples, _ => index =>
        {
            var dice = new Dice(seed, index);
            Example example;
            CellSurvey? survey;
            do
            {
                example = new Simulator(photos, dice).Next();
                survey = CellSurvey.Take(example.Noisy.Raster, new Work(1));
            }
            while (survey is null);

            CellTable input = inputsOf(survey), truth = Truth.Of(example, survey);
            lessons._examples[index] = new float[CellsPerExample * lessons.Length];
            for (int i = 0; i < CellsPerExample; i++)
            {
                int cell = dice.Index(truth.Count);
                Span<float> lesson = lessons[(index * CellsPerExample) + i], wanted = lesson[inputs..];
                input[cell].CopyTo(lesson);
                truth[cell].CopyTo(wanted);
                for (int k = 0; k < Vote.Spectra; k++)
                {
                    wanted[k] -= wanted[Vote.Length + k] = lesson[guess(k)];
                }
            }
        });
        return lessons;
    }
}
