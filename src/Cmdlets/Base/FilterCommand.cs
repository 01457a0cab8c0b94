using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of filters: one new image for each input, as soon as it is done.</summary>
public abstract class FilterCommand : ImageCommand
{
    private IFilter? _filter;
    private ReferenceImages? _guides;
    private bool _hadInput;

    private protected FilterCommand()
    {
    }

    /// <summary>A cmdlet with an -IncludeMap switch returns it here.</summary>
    private protected virtual bool WantsMaps => false;

    /// <summary>A cmdlet with a -Guide returns it here.</summary>
    private protected virtual object? GuideSource => null;

    private IFilter Filter => _filter ??= CreateFilter();

    private bool HasSpareCore => Math.Min(ThrottleLimit, Environment.ProcessorCount) > 1;

    protected sealed override void BeginProcessing()
    {
        IFilter filter = Filter;
        _guides = GuideSource is null ? null : LoadReference("Guide", GuideSource);
        if (HasSpareCore)
        {
            Rehearsal.Filter(filter);
        }
    }

    /// <summary>Called once, before any input. This is the place for <see cref="EdgeSmoothingCommand.RejectIf"/>.</summary>
    private protected abstract IFilter CreateFilter();

    private protected sealed override void ProcessImage(Image image)
    {
        if (HasSpareCore && image.Format is { } format)
        {
            Rehearsal.Encode(format);
        }

        Image? guide = _guides?.For(image);
        if (_guides is not null && guide is null)
        {
            image.Info.Origin?.HasFailed.Value = true;
            return;
        }

        (IFilter filter, string name, bool maps) = (Filter, CommandName, WantsMaps);
        Emit("filter", image, work => FilterRunner.Run(filter, image, name, work, maps, guide));
        _hadInput = true;
    }

    private protected sealed override void Finish()
    {
        if (_hadInput && BatchThreads is null)
        {
            UnsavedHint.Offer(this);
        }
    }
}
