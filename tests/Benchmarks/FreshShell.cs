using System.Diagnostics;
using System.Globalization;

namespace EdgeSmoothing.Benchmarks;

/// <summary>What a pipeline took, and the most memory that its whole process ever held.</summary>
internal sealed record ShellRun(double Seconds, double CpuSeconds, double PeakMegabytes, double ImportSeconds);

/// <summary>Runs a pipeline as a user would: in a new PowerShell that has just imported the module.</summary>
internal sealed class FreshShell(string manifest, string[] command)
{
    public ShellRun Run(string folder, string pipeline, string preparation = "")
    {
        string script =
            $"$ErrorActionPreference = 'Stop'; $ProgressPreference = 'SilentlyContinue'; "
            + $"$import = Measure-Command {{ Import-Module $env:MANIFEST }}; {preparation}; "
            + $"$cpu = (Get-Process -Id $PID).CPU; $time = Measure-Command {{ {pipeline} }}; $self = Get-Process -Id $PID; "
            + "\"$($time.TotalSeconds) $($self.CPU - $cpu) $($self.PeakWorkingSet64) $($import.TotalSeconds)\"";
        var start = new ProcessStartInfo(command[0], [.. command[1..], "-Command", script])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            Environment = { ["MANIFEST"] = manifest },
        };
        using Process process = Process.Start(start);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"'{pipeline}' failed: {output}");
        }

        double[] figures = [.. output.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        return new(figures[0], figures[1], figures[2] / 1e6, figures[3]);
    }
}
