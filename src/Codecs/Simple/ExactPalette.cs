using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing.Processors.Quantization;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Indexes an image whose every colour is in the palette. ImageSharp's own quantisers merge close colours even then.
/// </summary>
internal sealed class ExactPalette(Rgba32[] colors) : IQuantizer
{
    public QuantizerOptions Options { get; } = new() { Dither = null };

    public IQuantizer<TPixel> CreatePixelSpecificQuantizer<TPixel>(Configuration configuration)
        where TPixel : unmanaged, IPixel<TPixel> => CreatePixelSpecificQuantizer<TPixel>(configuration, Options);

    public IQuantizer<TPixel> CreatePixelSpecificQuantizer<TPixel>(Configuration configuration, QuantizerOptions options)
        where TPixel : unmanaged, IPixel<TPixel> =>
        new Indexer<TPixel>(configuration, options, [.. colors.Select(color => new Color(color).ToPixel<TPixel>())]);

    private struct Indexer<TPixel>(Configuration configuration, QuantizerOptions options, TPixel[] palette) : IQuantizer<TPixel>
        where TPixel : unmanaged, IPixel<TPixel>
    {
        private readonly Dictionary<TPixel, int> _indices = palette.Select(KeyValuePair.Create<TPixel, int>).ToDictionary();

        public readonly Configuration Configuration => configuration;

        public readonly QuantizerOptions Options => options;

        public readonly ReadOnlyMemory<TPixel> Palette => palette;

        public readonly void AddPaletteColors(SixLabors.ImageSharp.Memory.Buffer2DRegion<TPixel> pixelRegion)
        {
        }

        public IndexedImageFrame<TPixel> QuantizeFrame(ImageFrame<TPixel> source, Rectangle bounds) =>
            QuantizerUtilities.QuantizeFrame(ref this, source, bounds);

        public readonly byte GetQuantizedColor(TPixel color, out TPixel match) => (byte)_indices[match = color];

        public readonly void Dispose()
        {
        }
    }
}
