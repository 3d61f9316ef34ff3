using System.Text;

namespace L0Notebooks.Files;

/// <summary>Writes the simplest of level-5 MAT-files.</summary>
internal static class MatWriter
{
    private const int DescriptionBytes = 116;
    private const int DoubleClass = 6;

    /// <summary>A file with one column of doubles, whose name has one letter.</summary>
    public static byte[] Column(char name, Vec values)
    {
        var dataBytes = values.Count * sizeof(double);
        int[] flags = [(int)MatType.UInt32, 2 * sizeof(uint), DoubleClass, 0];
        int[] shape = [(int)MatType.Int32, 2 * sizeof(int), values.Count, 1];

        // A small element, with its size of 1 in the upper half of its type.
        int[] shortName = [(1 << 16) | (int)MatType.Int8, name];
        int[] dataTag = [(int)MatType.Double, dataBytes];
        int[] beforeData = [.. flags, .. shape, .. shortName, .. dataTag];
        int[] matrixTag = [(int)MatType.Matrix, beforeData.Length * sizeof(int) + dataBytes];

        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        WriteHeader(writer);
        foreach (var word in matrixTag.Concat(beforeData))
        {
            writer.Write(word);
        }

        foreach (var value in values)
        {
            writer.Write(value);
        }

        return buffer.ToArray();
    }

    // A description, the offset of data that this file does not have, version 1, and the mark of little-endian order.
    private static void WriteHeader(BinaryWriter writer)
    {
        writer.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by L0Notebooks".PadRight(DescriptionBytes)));
        writer.Write(0L);
        writer.Write("\0\u0001IM"u8);
    }
}
