using System.Runtime.InteropServices;
using System.Text;

namespace L0Notebooks.Files;

/// <summary>
/// Appends datasets and groups to an HDF5 file, in the forms that release 1.8 reads. PureHDF cannot serve: it marks
/// all text as UTF-8, and matio then fails to read a value's class.
/// </summary>
internal sealed class Hdf5Objects
{
    // The user block, which holds the MAT-file's header. Addresses count from its end.
    private const int Base = 512;
    private const int SuperblockBytes = 96, Alignment = 8;
    private const long Undefined = -1;

    private readonly Stream stream;

    public Hdf5Objects(Stream stream)
    {
        this.stream = stream;
        stream.Write(new byte[Base + SuperblockBytes - stream.Position]);
    }

    private enum Kind : ushort
    {
        Dataspace = 1,
        LinkInfo = 2,
        Datatype = 3,
        FillValue = 5,
        Link = 6,
        Layout = 8,
        GroupInfo = 10,
        Attribute = 12,
    }

    private long Address => stream.Position - Base;

    /// <summary>Writes a dataset whose sides are in HDF5's order, and gives its address.</summary>
    public long Dataset(Hdf5Type type, long[] sides, Action<Stream> data, params Hdf5Attribute[] attributes)
    {
        const byte Contiguous = 1;
        var start = Address;
        data(stream);
        var length = Address - start;
        return Header(
            attributes,
            Message(Kind.Dataspace, Dataspace(sides)),
            Message(Kind.Datatype, type.Message),
            Message(Kind.FillValue, [2, 2, 2, 0]),
            Message(Kind.Layout, [3, Contiguous, .. Bytes(start, length)]));
    }

    /// <summary>Writes a group of objects that have been written, and gives its address.</summary>
    public long Group(IEnumerable<(string Name, long Address)> members, params Hdf5Attribute[] attributes)
    {
        var noIndex = Message(Kind.LinkInfo, [0, 0, .. Bytes(Undefined, Undefined)]);
        var links = members.Select(member => Link(member.Name, member.Address));
        return Header(attributes, [noIndex, Message(Kind.GroupInfo, [0, 0]), .. links]);

        static byte[] Link(string name, long address) =>
            Message(Kind.Link, [1, 0, (byte)name.Length, .. Encoding.ASCII.GetBytes(name), .. Bytes(address)]);
    }

    /// <summary>Writes some words to a heap of their own, and gives the attribute that lists them.</summary>
    public Hdf5Attribute Words(string name, string[] words)
    {
        const int LeastHeap = 4096, HeaderBytes = 16;
        var address = Aligned();
        byte[] items = [.. words.SelectMany((word, i) => Item(i + 1, word.Length, Encoding.ASCII.GetBytes(word)))];
        var size = Math.Max(LeastHeap, items.Length + 2 * HeaderBytes);
        var free = size - HeaderBytes - items.Length;
        stream.Write([.. Padded([.. "GCOL"u8, 1]), .. Bytes<long>(size), .. items]);
        stream.Write(Item(0, free, new byte[free - HeaderBytes]));
        var places = words.SelectMany((word, i) => (byte[])[.. Bytes(word.Length), .. Bytes(address), .. Bytes(i + 1)]);
        return new(name, Hdf5Type.Letters, [.. places], words.Length);

        // Number 0 is the free space.
        static byte[] Item(long number, long length, byte[] data) => [.. Bytes(number, length), .. Padded(data)];
    }

    /// <summary>Fills in the superblock.</summary>
    public void Finish(long root)
    {
        // Versions of 0, addresses and lengths of 8 bytes, the usual sizes of B-tree nodes, and no flags.
        byte[] format = [0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0, 0, 0, 0, 0];
        var end = stream.Position;
        stream.Position = Base;
        stream.Write([0x89, .. "HDF\r\n\u001a\n"u8, .. format, .. Bytes(Base, Undefined, end, Undefined, 0, root)]);
        stream.Position = end;
    }

    private static byte[] Bytes<T>(params ReadOnlySpan<T> values)
        where T : unmanaged => MemoryMarshal.AsBytes(values).ToArray();

    private static byte[] Padded(byte[] bytes) => [.. bytes, .. new byte[-bytes.Length & (Alignment - 1)]];

    private static byte[] Dataspace(long[] sides) => [.. Padded([1, (byte)sides.Length]), .. Bytes<long>(sides)];

    private static byte[] Message(Kind kind, byte[] body) =>
        [.. Padded(Bytes((ushort)kind, (ushort)Padded(body).Length)), .. Padded(body)];

    private static byte[] Message(Hdf5Attribute attribute)
    {
        var name = Encoding.ASCII.GetBytes($"{attribute.Name}\0");
        byte[][] parts = [name, attribute.Type.Message, Dataspace(attribute.Sides)];
        var lengths = Bytes<ushort>(Array.ConvertAll(parts, part => (ushort)part.Length));
        return Message(Kind.Attribute, [1, 0, .. lengths, .. parts.SelectMany(Padded), .. attribute.Value]);
    }

    private long Aligned()
    {
        stream.Write(new byte[-Address & (Alignment - 1)]);
        return Address;
    }

    private long Header(Hdf5Attribute[] attributes, params byte[][] own)
    {
        const int Links = 1;
        byte[][] messages = [.. own, .. attributes.Select(Message)];
        var address = Aligned();
        var length = messages.Sum(message => message.Length);
        stream.Write(Padded([1, 0, .. Bytes(checked((ushort)messages.Length)), .. Bytes(Links, length)]));
        Array.ForEach(messages, message => stream.Write(message));
        return address;
    }
}
