namespace EdgeSmoothing.Codecs;

/// <summary>
/// A POSIX access list as Linux stores it in an extended attribute: the version 2, then for each entry a kind, the bits for
/// read, write and execute, and a user's or group's number.
/// </summary>
internal static class PosixAccessList
{
    public const string Attribute = "system.posix_acl_access";

    private const int Owner = 1, User = 2, OwningGroup = 4, Group = 8, Mask = 16, Others = 32;
    private const uint Nobody = uint.MaxValue;

    private static readonly ByteOrder Order = ByteOrder.Little;

    /// <summary>The list that gives everyone the rights that they had, on a file with another owner or group.</summary>
    /// <param name="list">The old file's list, if it had one.</param>
    public static byte[] Handover(byte[]? list, UnixFileMode mode, (uint User, uint Group) was, (uint User, uint Group) now)
    {
        SortedDictionary<(int Kind, uint Id), int> rights = list is null ? FromMode((int)mode) : Parse(list);

        // The mask limits all but the owner and the others. It is applied here, because the new one will be wider.
        int mask = rights.Remove((Mask, Nobody), out int limit) ? limit : 7;
        foreach (var key in rights.Keys.Where(IsMasked).ToArray())
        {
            rights[key] &= mask;
        }

        if (now.User != was.User)
        {
            rights[(User, was.User)] = rights[(Owner, Nobody)];
        }

        if (now.Group != was.Group)
        {
            // Members of the new group get no more than the least that any of them might have had.
            rights[(Group, was.Group)] = rights[(OwningGroup, Nobody)] | rights.GetValueOrDefault((Group, was.Group));
            rights[(OwningGroup, Nobody)] =
                rights.Where(entry => entry.Key.Kind is Group or Others).Aggregate(7, (least, entry) => least & entry.Value);
        }

        rights[(Mask, Nobody)] = rights.Where(entry => IsMasked(entry.Key)).Aggregate(0, (all, entry) => all | entry.Value);
        return [.. Order.Bytes(4, 2), .. rights.SelectMany(entry => Encode(entry.Key.Kind, entry.Value, entry.Key.Id))];
    }

    private static bool IsMasked((int Kind, uint Id) key) => key.Kind is User or OwningGroup or Group;

    private static byte[] Encode(int kind, int rights, uint id) =>
        [.. Order.Bytes(2, kind), .. Order.Bytes(2, rights), .. Order.Bytes(4, id)];

    private static SortedDictionary<(int, uint), int> FromMode(int mode) =>
        new() { [(Owner, Nobody)] = (mode >> 6) & 7, [(OwningGroup, Nobody)] = (mode >> 3) & 7, [(Others, Nobody)] = mode & 7 };

    private static SortedDictionary<(int, uint), int> Parse(byte[] list) =>
        new(list[4..].Chunk(8)
            .ToDictionary(entry => (Order.U16(entry, 0), (uint)Order.U32(entry, 4)), entry => Order.U16(entry, 2)));
}
