using System.Buffers.Binary;
using System.Numerics;

namespace L0Notebooks.Files;

/// <summary>The data types of a level-5 MAT-file: miINT8 and so on in its specification.</summary>
internal enum MatType : uint
{
    Int8 = 1,
    UInt8 = 2,
    Int16 = 3,
    UInt16 = 4,
    Int32 = 5,
    UInt32 = 6,
    Single = 7,
    Double = 9,
    Int64 = 12,
    UInt64 = 13,
    Matrix = 14,
    Compressed = 15,
    Utf8 = 16,
    Utf16 = 17,
    Utf32 = 18,
}

/// <summary>What stands before an element's data: their type, and where they end without and with padding.</summary>
internal readonly record struct MatTag(MatType Type, long End, long PaddedEnd)
{
    /// <summary>The size of a tag, to a multiple of which data are padded.</summary>
    public const int Bytes = 8;
}

/// <summary>Reads the data elements of one level-5 variable in turn. Each must fit before its parent's end.</summary>
internal sealed class MatElements(Stream stream, bool bigEndian)
{
    private const int WordBytes = 4;
    private const int SkipBufferBytes = 1 << 14;

    /// <summary>The bytes read so far, counted here since an inflated stream cannot tell.</summary>
    public long Position { get; private set; }

    public uint Word()
    {
        Span<byte> bytes = stackalloc byte[WordBytes];
        stream.ReadExactly(bytes);
        Position += WordBytes;
        return bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }

    public MatTag Tag(long end)
    {
        // A small element has its size in the upper half of the first word, and its data in the second.
        var first = Word();
        var isSmall = first >> 16 != 0;
        var bytes = isSmall ? first >> 16 : Word();
        var paddedBytes = isSmall ? WordBytes : (bytes + MatTag.Bytes - 1L) / MatTag.Bytes * MatTag.Bytes;
        Input.Check(
            Position + bytes <= end && bytes <= paddedBytes,
            $"the file is corrupt: an element declares {bytes} bytes where {Math.Max(0, end - Position)} are left.");
        return new((MatType)(first & 0xffff), Position + bytes, Position + paddedBytes);
    }

    /// <summary>The next element, as numbers.</summary>
    public T[] Numbers<T>(long end)
        where T : unmanaged, INumber<T> => Data<T>(Tag(end), end);

    /// <summary>The numbers of the element whose tag was just read.</summary>
    public T[] Data<T>(MatTag tag, long end)
        where T : unmanaged, INumber<T>
    {
        var (kind, size) = tag.Type switch
        {
            // Names are stored as signed bytes too, and must not be clipped at 0.
            MatType.Int8 => (typeof(T) == typeof(double) ? 'i' : 'u', 1),
            MatType.UInt8 or MatType.Utf8 => ('u', 1),
            MatType.Int16 => ('i', 2),
            MatType.UInt16 or MatType.Utf16 => ('u', 2),
            MatType.Int32 => ('i', 4),
            MatType.UInt32 or MatType.Utf32 => ('u', 4),
            MatType.Single => ('f', 4),
            MatType.Double => ('f', 8),
            MatType.Int64 => ('i', 8),
            MatType.UInt64 => ('u', 8),
            _ => throw Input.Bad($"the file is corrupt: numbers have element type {(uint)tag.Type}."),
        };
        var count = Input.Count([(tag.End - Position) / size]);
        var numbers = new NumberType(kind, size, bigEndian).Read<T>(stream, count);
        Position += (long)count * size;
        SkipTo(Math.Min(tag.PaddedEnd, end));
        return numbers;
    }

    public void SkipTo(long target)
    {
        Span<byte> scrap = stackalloc byte[(int)Math.Clamp(target - Position, 0, SkipBufferBytes)];
        while (Position < target)
        {
            // The padding after the last element may be missing.
            var mayBePadding = target - Position <= MatTag.Bytes;
            var count = (int)Math.Min(scrap.Length, target - Position);
            var skipped = stream.ReadAtLeast(scrap[..count], count, throwOnEndOfStream: !mayBePadding);
            if (skipped < count)
            {
                return;
            }

            Position += count;
        }
    }
}
