using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "MumfordShah", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeMumfordShahCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(MumfordShahFilter.MinWeight, MumfordShahFilter.MaxWeight)]
    public double? Alpha { get; set; }

    [Parameter, ValidateRange(MumfordShahFilter.MinWeight, MumfordShahFilter.MaxWeight)]
    public double? Beta { get; set; }

    [Parameter, ValidateRange(MumfordShahFilter.MinRho, MumfordShahFilter.MaxRho)]
    public double Rho { get; set; } = MumfordShahFilter.DefaultRho;

    [Parameter, ValidateRange(1, MumfordShahFilter.MaxRounds)]
    public int Rounds { get; set; } = MumfordShahFilter.DefaultRounds;

    [Parameter, ValidateNotNull, OneValue(InEachElement = true)]
    public EdgeContext[] Context { get; set; } = [];

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override bool WantsMaps => IncludeMap;

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Alpha), nameof(Beta));
        return new MumfordShahFilter { Alpha = Alpha, Beta = Beta, Rho = Rho, Rounds = Rounds, Context = Context };
    }
}
