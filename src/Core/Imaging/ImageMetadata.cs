namespace EdgeSmoothing.Imaging;

/// <summary>What a file held besides its samples. Filters pass it on untouched; only the codecs look inside.</summary>
internal abstract record ImageMetadata;
