using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Codecs;

/// <summary>LibTiff.NET on one of our streams, with its complaints collected in place of being printed.</summary>
internal sealed class LibTiffFile : IDisposable
{
    [ThreadStatic]
    private static string? s_error;

    [ThreadStatic]
    private static string? s_warning;

    static LibTiffFile() => Tiff.SetErrorHandler(new Listener());

    /// <param name="mode">LibTiff's mode letters.</param>
    public LibTiffFile(Stream stream, string mode)
    {
        stream.Position = 0;
        Forget();
        Tiff = Tiff.ClientOpen("image", mode, stream, new BorrowedStream())
            ?? throw Problems.Damaged(Complaint ?? "its first page cannot be read");
    }

    /// <summary>The first error since <see cref="Forget"/>, or else the first warning, on this thread.</summary>
    public static string? Complaint => (s_error ?? s_warning)?.TrimEnd('.');

    public static bool HasFailed => s_error is not null;

    public Tiff Tiff { get; }

    public static void Forget() => (s_error, s_warning) = (null, null);

    public void Dispose() => Tiff.Dispose();

    private sealed class BorrowedStream : TiffStream
    {
        public override void Close(object clientData)
        {
            // The stream belongs to the caller.
        }
    }

    private sealed class Listener : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) =>
            s_error ??= Fill(format, args);

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) =>
            s_warning ??= Fill(format, args);

        private static string Fill(string format, object[] args)
        {
            try
            {
                return string.Format(CultureInfo.InvariantCulture, format, args).Replace("image: ", "", StringComparison.Ordinal);
            }
            catch (FormatException)
            {
                return format;
            }
        }
    }
}
