namespace EdgeSmoothing.Codecs;

/// <summary>Writes several images into one file, and holds on to the pixels of none.</summary>
internal interface ISeriesWriter
{
    void Add(Writing job);

    void Finish(Work work);

    void WriteOnly(Writing job)
    {
        using var open = this as IDisposable;
        Add(job);
        Finish(job.Work);
    }
}
