using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Prepares the value of -Noise. A number means what it does for -NoiseSigma, since scripts for version 1.0 may have
/// shortened that name to -Noise.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MeasurementAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        PSObject? item = inputData is null ? null : PSObject.AsPSObject(inputData);
        return item?.BaseObject switch
        {
            null => null,
            NoiseMeasurement measurement => measurement,
            object[] { Length: 1 } list => Transform(engineIntrinsics, list[0]),
            object[] list => throw Refuse($"Give one measurement, not {list.Length}."),
            _ when ImageSources.IsDeserialized(item, typeof(NoiseMeasurement)) =>
                throw Refuse(
                    "The measurement came through a job, remoting or CLIXML, which keeps only its figures. Measure there."),
            IConvertible value when LanguagePrimitives.TryConvertTo(value, out double sigma) =>
                sigma is >= 0 and <= Denoiser.MaxNoiseSigma
                    ? NoiseMeasurement.OfSigma(sigma)
                    : throw Refuse($"A level of noise must be from 0 to {Denoiser.MaxNoiseSigma}."),
            _ => throw Refuse("Give what Measure-ImageNoise returns."),
        };
    }

    private static ArgumentTransformationMetadataException Refuse(string reason) => new(reason);
}
