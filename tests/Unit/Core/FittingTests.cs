using EdgeSmoothing.Fitting;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests.Core;

/// <summary>The program behind ./build.ps1 Fit, at a size that takes a moment.</summary>
public class FittingTests
{
    private static readonly Photos Photos = new([Picture.Of(Pictures.Scene(300, 300).Pixels)]);

    [Fact]
    public void The_truth_about_white_noise_is_its_sigma_at_every_knot()
    {
        Image clean = Pictures.Scene(256, 256), noise = clean.Map(_ => 0).Noisy(12);
        var example = new Example(Picture.Of(clean.Pixels) + Picture.Of(noise.Pixels), Picture.Of(noise.Pixels), Kind: null);
        CellSurvey survey = CellSurvey.Take(example.Noisy.Raster, new Work());
        CellTable truth = Truth.Of(example, survey);
        Assert.All(Enumerable.Range(0, Vote.Spectra), knot =>
        {
            float[] levels = truth.Column(knot);
            survey.Decode(levels, levels);
            Assert.Equal(12, levels.Average(), 0.7);
        });
    }

    [Fact]
    public void Fitting_is_repeatable_and_lowers_the_error()
    {
        static Lessons Simulate() => Lessons.ForVoter(Photos, seed: 1, examples: 60);
        NoiseNetworks first = new(), second = new();
        Trainer.Fit(first.Voter, Simulate(), rounds: 150, seed: 2, _ => { });
        Trainer.Fit(second.Voter, Simulate(), rounds: 150, seed: 2, _ => { });
        Assert.Equal(first.Voter.Parameters, second.Voter.Parameters);

        // A network of zeros gives the plain guess. The fitted one must take inputs that are not whitened.
        Lessons lessons = Simulate();
        float Error(Network network)
        {
            using var scratch = new Scratch();
            var pass = new Backpropagation(network, 512, scratch);
            pass.Learn(lessons, new bool[lessons.Count], new Dice(3, 0));
            return pass.Error;
        }

        Assert.InRange(Error(first.Voter) / Error(new NoiseNetworks().Voter), 0, 0.3);
    }
}
