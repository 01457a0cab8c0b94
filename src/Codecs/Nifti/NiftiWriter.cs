using System.IO.Compression;

namespace EdgeSmoothing.Codecs;

/// <summary>Writes a NIfTI file from one image, or from the volumes of a series as they come.</summary>
internal sealed class NiftiWriter(Stream output, int volumes) : ISeriesWriter
{
    private Stream? _data;
    private (Extent Size, SampleLayout Layout, int Channels, SampleMapping Mapping) _first;

    public void Add(Writing job)
    {
        Image image = job.Image;
        var source = job.Metadata.Extras as NiftiHeader;
        NiftiHeader header = source ?? NiftiHeader.Create(job.Metadata.VoxelSize, job.Metadata.TimeStep);
        RowPacker packer = job.Packer(header.Order.IsBig);
        packer = image.Channels == 2 ? packer.AsColor() : packer;
        bool asStored = source is not null && job.Options.BitDepth is null;
        if (asStored && header.Scaling is (double slope, double intercept))
        {
            packer = packer with
            {
                Layout = SampleLayout.Of(header.Stored.Type, header.Order.IsBig),
                Target = new((image.Black - intercept) / slope, (image.White - intercept) / slope),
            };
        }

        (int[] order, int[] lengths) = Arrange(image.PageAxes);
        var shape = (image.Pixels.Size, packer.Layout, packer.Channels.Length, asStored ? default : job.Mapping);
        if (_data is null)
        {
            int[] series = volumes == 1 ? [] : source?.SeriesLengths ?? [volumes];
            int[] dimensions = [image.Width, image.Height, .. lengths, .. series];
            byte[] bytes = header.Describe(dimensions, packer.Layout.Type, packer.Channels.Length);
            bool gzip = job.Options.Extension.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            _data = gzip
                ? new BufferedStream(new GZipStream(output, CompressionLevel.Optimal, leaveOpen: true), 1 << 16)
                : output;
            _data.Write(asStored ? bytes : new NiftiHeader(bytes).Calibrated(job.Metadata.Calibration));
            _first = shape;
        }
        else if (shape != _first)
        {
            throw Problems.CannotHold(shape with { Item4 = _first.Mapping } == _first
                ? "its volumes would each be scaled differently. Leave -BitDepth out, or use 32"
                : "its images differ in size or kind, and NIfTI's volumes cannot. Use -Format Tiff");
        }

        foreach (int page in image.PageAxes.PagesBy(order))
        {
            packer.WritePage(_data, page, job.Work);
        }
    }

    public void Finish(Work work)
    {
        if (_data != output)
        {
            _data?.Dispose();
        }
    }

    /// <summary>
    /// NIfTI's third dimension is slices, its fourth is time, and all else follows. Returns the axes' places, slowest first,
    /// and the lengths from the third dimension on.
    /// </summary>
    private static (int[] Order, int[] Lengths) Arrange(PageAxes axes)
    {
        List<Axis> all = [.. axes.All];
        int slices = all.FindIndex(axis => axis.Name == Axis.Slices), times = all.FindIndex(axis => axis.Name == Axis.Times);
        int[] places = [slices < 0 ? all.FindLastIndex(axis => axis.Name == Axis.Unknown) : slices, times];
        places = [.. places, .. Enumerable.Range(0, all.Count).Reverse().Except(places)];
        int used = Math.Max(1, Array.FindLastIndex(places, place => place >= 0) + 1);
        return ([.. Enumerable.Reverse(places).Where(place => place >= 0)],
            [.. places[..used].Select(place => place < 0 ? 1 : all[place].Length)]);
    }
}
