using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>How numbers are stored: Kind is 'f', 'i' or 'u', as NumPy writes it.</summary>
internal readonly record struct NumberType(char Kind, int Size, bool BigEndian)
{
    // The numbers read and converted at a time.
    private const int Chunk = 1 << 18;

    // Memory is made ready only this many numbers ahead, since a damaged file may end long before it said it would.
    private const int Ahead = 32 * Chunk;

    /// <summary>Streams numbers straight into their array, so that a large one is never held twice.</summary>
    public T[] Read<T>(Stream stream, int count)
        where T : unmanaged, INumber<T>
    {
        var values = Fresh.Uncleared<T>(count);
        var wantedKind = typeof(T) == typeof(double) ? 'f' : 'i';
        var direct = Size == Unsafe.SizeOf<T>() && Kind == wantedKind;
        var buffer = new byte[direct ? 0 : Math.Min(count, Chunk) * Size];
        for (var done = 0; done < count; done += Chunk)
        {
            if (done % (Ahead / 2) == 0)
            {
                Fresh.Prepare<T>(new(values, done, Math.Min(Ahead, count - done)));
            }

            var part = values.AsSpan(done, Math.Min(Chunk, count - done));
            var bytes = direct ? MemoryMarshal.AsBytes(part) : buffer.AsSpan(0, part.Length * Size);
            stream.ReadExactly(bytes);
            if (BigEndian == BitConverter.IsLittleEndian)
            {
                Swap(bytes);
            }

            if (!direct)
            {
                Convert(bytes, part);
            }
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<TFrom, T>(ReadOnlySpan<byte> bytes, Span<T> to)
        where TFrom : unmanaged, INumber<TFrom>
        where T : INumber<T>
    {
        var from = MemoryMarshal.Cast<byte, TFrom>(bytes);
        for (var i = 0; i < from.Length; i++)
        {
            to[i] = T.CreateSaturating(from[i]);
        }
    }

    private void Convert<T>(ReadOnlySpan<byte> bytes, Span<T> to)
        where T : INumber<T>
    {
        Converter<T> convert = (Kind, Size) switch
        {
            ('f', 8) => Convert<double, T>,
            ('f', 4) => Convert<float, T>,
            ('f', 2) => Convert<Half, T>,
            ('i', 8) => Convert<long, T>,
            ('i', 4) => Convert<int, T>,
            ('i', 2) => Convert<short, T>,
            ('i', 1) => Convert<sbyte, T>,
            ('u', 8) => Convert<ulong, T>,
            ('u', 4) => Convert<uint, T>,
            ('u', 2) => Convert<ushort, T>,
            ('u', 1) => Convert<byte, T>,
            _ => throw Input.Bad($"numbers of type {Kind}{Size} are not supported."),
        };
        convert(bytes, to);
    }

    private void Swap(Span<byte> bytes)
    {
        switch (Size)
        {
            case 2:
                var shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                var ints = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(ints, ints);
                break;
            case 8:
                var longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }

    private delegate void Converter<T>(ReadOnlySpan<byte> bytes, Span<T> to);
}
