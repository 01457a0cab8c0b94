using System.Diagnostics;
using EdgeSmoothing.Fitting;

// Arguments: the Kodak folder, scikit-image's data folder, and the file to write.
const int VoterExamples = 22000, JudgeExamples = 60000, VoterRounds = 40, JudgeRounds = 30;

var clock = Stopwatch.StartNew();
Photos photos = Photos.Read(args[0], args[1]);
var networks = new NoiseNetworks();

Say("Simulating pictures for the first network");
Lessons lessons = Lessons.ForVoter(photos, seed: 1, VoterExamples);
Say("Fitting it");
Trainer.Fit(networks.Voter, lessons, VoterRounds, seed: 2, Say);

Say("Simulating pictures for the second network");
lessons = Lessons.ForJudge(photos, seed: 3, JudgeExamples, networks);
Say("Fitting it");
Trainer.Fit(networks.Judge, lessons, JudgeRounds, seed: 4, Say);

using (FileStream file = File.Create(args[2]))
{
    networks.Write(file);
}

Say($"Wrote {args[2]}");

void Say(string text) => Console.WriteLine($"{clock.Elapsed:mm\\:ss} {text}");
