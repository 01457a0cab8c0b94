using EdgeSmoothing.Benchmarks;
using OpenCvSharp;

// Arguments: part of a suite's name (or nothing), the data folder, the manifests of this version and of 1.0.0, then the command
// that starts PowerShell.
try
{
    Cv2.SetNumThreads(Environment.ProcessorCount);
}
catch (Exception exception) when (exception is TypeInitializationException or DllNotFoundException or OpenCvSharpException)
{
    Console.Error.WriteLine(
        "OpenCV did not load. The benchmarks need Linux on x64 with GTK 3 (Debian: apt-get install libgtk-3-0).");
    return 1;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, {Cpu.Bits}-bit vectors, OpenCV {Cv2.GetVersionString()}");
Console.WriteLine($"OpenCV may use those without a question mark: {Cv2.GetCpuFeaturesLine()}");
var bench = new Bench(new(args[2], args[4..]), new(args[3], args[4..]), new(args[1]));
return Report.Run<IBenchmark>(args[0], suite => suite.Measure(bench));
