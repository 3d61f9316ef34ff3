using System.Runtime.InteropServices;

namespace L0Notebooks.Files;

/// <summary>Writes numbers as they lie in memory, on a little-endian machine.</summary>
internal static class RawNumbers
{
    // A span of bytes cannot hold the longest arrays, so they go in pieces of so many numbers.
    private const int PieceLength = 1 << 16;

    public static void WriteAll<T>(this Stream stream, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (var at = 0; at < values.Length; at += PieceLength)
        {
            stream.Write(MemoryMarshal.AsBytes(values.Slice(at, Math.Min(PieceLength, values.Length - at))));
        }
    }
}
