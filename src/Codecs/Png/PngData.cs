using System.IO.Hashing;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// A PNG's IDAT chunks as one stream, read from the file as they are needed and checked against their checksums.
/// </summary>
internal sealed class PngData(Reading file) : Stream
{
    private readonly Queue<(long Start, long End)> _chunks = new();
    private readonly Crc32 _checksum = new();
    private long _length;
    private long _remaining;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => _length;

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>If the file's next chunk is an IDAT, notes where it lies and moves past it.</summary>
    public bool TryAddNext()
    {
        byte[] head = file.Take(8);
        if (!head.AsSpan(4).SequenceEqual("IDAT"u8))
        {
            file.Stream.Position -= head.Length;
            return false;
        }

        long length = ByteOrder.Big.U32(head, 0), start = file.Stream.Position;
        file.TakeAt(start + length, 4);
        _chunks.Enqueue((start, start + length));
        _length += length;
        return true;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int read = 0;
        while (read == 0 && !buffer.IsEmpty && (_remaining > 0 || BeginChunk()))
        {
            read = (int)Math.Min(buffer.Length, _remaining);
            file.Stream.ReadExactly(buffer[..read]);
            _checksum.Append(buffer[..read]);
            _remaining -= read;
            Problems.Require(
                _remaining > 0 || _checksum.GetCurrentHashAsUInt32() == ByteOrder.Big.U32(file.Take(4), 0),
                "the checksum of its IDAT chunk is wrong");
        }

        return read;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private bool BeginChunk()
    {
        if (!_chunks.TryDequeue(out (long Start, long End) chunk))
        {
            return false;
        }

        (file.Stream.Position, _remaining) = (chunk.Start, chunk.End - chunk.Start);
        _checksum.Reset();
        _checksum.Append("IDAT"u8);
        return true;
    }
}
