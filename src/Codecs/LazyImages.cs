using System.Collections;

namespace EdgeSmoothing.Codecs;

/// <summary>A file's images, each decoded when it is asked for. They must be asked for once each, and in order.</summary>
internal sealed class LazyImages(int count, Func<int, Decoded> decode) : IReadOnlyList<Decoded>
{
    public int Count => count;

    public Decoded this[int index] => decode(index);

    public IEnumerator<Decoded> GetEnumerator() => Enumerable.Range(0, count).Select(decode).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
