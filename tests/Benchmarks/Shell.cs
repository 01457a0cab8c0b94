using System.Diagnostics;
using System.Globalization;

namespace EdgeSmoothing.Benchmarks;

/// <summary>What a pipeline took, and the most memory that its whole process ever held.</summary>
/// <param name="AnonymousMegabytes">The peak of what no file backs, and so the system cannot take back.</param>
internal sealed record ShellRun(double Seconds, double CpuSeconds, double PeakMegabytes, double AnonymousMegabytes);

/// <summary>Starts PowerShell with a build of the module, as a user would.</summary>
internal sealed record Shell(string Manifest, string[] Command)
{
    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>In a new shell that has just imported the module.</summary>
    public ShellRun Run(string folder, string pipeline, string preparation = "")
    {
        using Session session = Open(folder);
        session.Run(preparation);
        return session.Run(pipeline);
    }

    public Session Open(string folder) => new(this, folder);

    /// <summary>One shell that stays open, and is idle between the lines that it is given.</summary>
    internal sealed class Session : IDisposable
    {
        private const string Loop = """
            $ErrorActionPreference = 'Stop'; $ProgressPreference = 'SilentlyContinue'
            while ($null -ne ($line = [Console]::In.ReadLine())) {
                $block, $cpu = [scriptblock]::Create($line), [Diagnostics.Process]::GetCurrentProcess().TotalProcessorTime
                $time, $self = (Measure-Command $block), [Diagnostics.Process]::GetCurrentProcess()
                [Console]::Out.WriteLine(
                    "$($time.TotalSeconds) $(($self.TotalProcessorTime - $cpu).TotalSeconds) $($self.PeakWorkingSet64)")
            }
            """;

        private readonly Process _process;

        public Session(Shell shell, string folder)
        {
            var start = new ProcessStartInfo(shell.Command[0], [.. shell.Command[1..], "-Command", Loop])
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["MANIFEST"] = shell.Manifest },
            };
            shell.Environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
            _process = Process.Start(start);
            ImportSeconds = Time("Import-Module $env:MANIFEST");
        }

        public double ImportSeconds { get; }

        public double Time(string pipeline) => Run(pipeline).Seconds;

        public ShellRun Run(string pipeline)
        {
            _process.StandardInput.WriteLine(pipeline);
            (Task<string> answer, double anonymous) = (_process.StandardOutput.ReadLineAsync(), 0);
            while (!answer.Wait(200))
            {
                string line = File.ReadLines($"/proc/{_process.Id}/status")
                    .FirstOrDefault(line => line.StartsWith("RssAnon", StringComparison.Ordinal));
                anonymous = Math.Max(anonymous, 1024e-6 * Number(string.Concat((line ?? "0").Where(char.IsAsciiDigit))));
            }

            return answer.Result?.Split(' ') is [var seconds, var cpu, var peak]
                ? new(Number(seconds), Number(cpu), Number(peak) / 1e6, anonymous)
                : throw new InvalidOperationException($"'{pipeline}' failed: {answer.Result}");
        }

        public void Dispose()
        {
            _process.StandardInput.Close();
            _process.WaitForExit();
            _process.Dispose();
        }

        private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }
}
