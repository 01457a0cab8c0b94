using System.Diagnostics;
using System.Globalization;

namespace EdgeSmoothing.Benchmarks;

/// <summary>Runs a pipeline as a user would: in a new PowerShell that has just imported the module.</summary>
internal sealed class FreshShell(string manifest, string[] command)
{
    /// <summary>The seconds that the pipeline took, and the most memory that the whole process ever held.</summary>
    public (double Seconds, double PeakMegabytes) Run(string folder, string pipeline, string preparation = "")
    {
        string script = $"$ErrorActionPreference = 'Stop'; $ProgressPreference = 'SilentlyContinue'; Import-Module $env:MANIFEST; {preparation}; "
            + $"$time = Measure-Command {{ {pipeline} }}; \"$($time.TotalSeconds) $((Get-Process -Id $PID).PeakWorkingSet64)\"";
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
        return (figures[0], figures[1] / 1e6);
    }
}
