using System.Text;

namespace L0Notebooks.Files;

/// <summary>An HDF5 datatype, as its message in the format's specification.</summary>
internal sealed record Hdf5Type(byte[] Message)
{
    // After the class, its flags and the size: the bits in use, the exponent's, the mantissa's, and the bias 1023.
    public static Hdf5Type Double { get; } =
        new([0x11, 0x20, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 255, 3, 0, 0]);

    public static Hdf5Type Reference { get; } = new([0x17, 0, 0, 0, 8, 0, 0, 0]);

    /// <summary>Any number of letters, which lie in a heap.</summary>
    public static Hdf5Type Letters { get; } = new([0x19, 0, 0, 0, 16, 0, 0, 0, .. Ascii(1).Message]);

    public static Hdf5Type Unsigned(byte bytes) => new([0x10, 0, 0, 0, bytes, 0, 0, 0, 0, 0, (byte)(8 * bytes), 0]);

    public static Hdf5Type Ascii(byte length) => new([0x13, 0, 0, 0, length, 0, 0, 0]);
}

/// <summary>An attribute. With no sides it holds one value.</summary>
internal sealed record Hdf5Attribute(string Name, Hdf5Type Type, byte[] Value, params long[] Sides)
{
    public static Hdf5Attribute Of(string name, string text) =>
        new(name, Hdf5Type.Ascii((byte)text.Length), Encoding.ASCII.GetBytes(text));

    public static Hdf5Attribute Of(string name, long number, byte bytes) =>
        new(name, Hdf5Type.Unsigned(bytes), BitConverter.GetBytes(number)[..bytes]);
}
