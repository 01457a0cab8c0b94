namespace EdgeSmoothing.Codecs;

/// <summary>Photoshop's list of resources, which is where JPEG keeps IPTC data.</summary>
internal static class PhotoshopResources
{
    private const int IptcResource = 0x0404;

    public static byte[]? FindIptc(ReadOnlySpan<byte> list)
    {
        // Each resource is "8BIM", an id, a name padded to an even length, a size, and data padded likewise.
        while (list.Length >= 12 && list.StartsWith("8BIM"u8))
        {
            int data = 6 + ((list[6] + 2) & ~1) + 4;
            long size = data <= list.Length ? ByteOrder.Big.U32(list, data - 4) : long.MaxValue;
            if (size > list.Length - data)
            {
                break;
            }

            if (ByteOrder.Big.U16(list, 4) == IptcResource)
            {
                return list.Slice(data, (int)size).ToArray();
            }

            list = list[(int)Math.Min(list.Length, data + size + (size % 2))..];
        }

        return null;
    }

    public static byte[] WrapIptc(byte[] iptc) =>
        [.. "8BIM"u8, .. ByteOrder.Big.Bytes(2, IptcResource), 0, 0, .. ByteOrder.Big.Bytes(4, iptc.Length), .. iptc,
            .. new byte[iptc.Length % 2]];
}
