using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>A NumPy array whose header has been read, and whose data come next in the stream.</summary>
internal sealed partial record Npy(Stream Stream, NumberType Type, long[] Shape, bool ColumnMajor)
{
    private const int LongestHeader = 65_536;

    // NumPy keeps text as UTF-32.
    private const int BytesPerLetter = 4;

    // A matrix stored by rows is transposed in bands, so that it is never held twice and writes fill whole cache lines.
    private const int NumbersPerBand = 65_536;
    private const int LeastBandHeight = 16;

    private const string NotReal =
        "the array does not hold plain real numbers. Convert it with astype(float) before saving.";

    private bool IsText => Type.Kind is 'S' or 'U';

    /// <summary>Reads the header of an array that can take up at most <paramref name="bytes"/> bytes.</summary>
    public static Npy Read(Stream stream, long bytes)
    {
        var header = ReadHeader(stream);
        var order = OrderPattern().Match(header);
        var shape = ShapePattern().Match(header);
        Input.Check(order.Success && shape.Success, $"the array's header is corrupt.");
        var type = TypeOf(header);
        long[] sides = [.. shape.Groups[1].Captures.Select(Side)];

        var bytesPerItem = type.Kind == 'U' ? type.Size * BytesPerLetter : type.Size;
        var needed = (long)Input.Count(sides) * bytesPerItem;
        Input.Check(
            needed <= bytes - header.Length,
            $"the file is truncated or corrupt: " +
            $"its array of {string.Join(" × ", sides)} needs {needed} bytes, more than there are.");
        return new(stream, type, sides, ColumnMajor: order.Groups[1].Value == "True");

        static long Side(Capture digits) => long.Parse(digits.Value, CultureInfo.InvariantCulture);
    }

    public T[] Numbers<T>()
        where T : unmanaged, INumber<T>
    {
        Input.Check(!IsText && Type.Size <= sizeof(double), $"{NotReal}");
        return Type.Read<T>(Stream, Input.Count(Shape));
    }

    /// <summary>The letters of an array that holds one short word.</summary>
    public string Word()
    {
        Input.Check(IsText && Input.Count(Shape) == 1, $"the name of the sparse format is corrupt.");
        var letter = new NumberType('u', Type.Kind == 'U' ? BytesPerLetter : 1, Type.BigEndian);
        return new(letter.Read<char>(Stream, Type.Size));
    }

    public LinearMap Matrix(bool mapped = false)
    {
        Input.Check(
            Shape.Length is 1 or 2 && Input.Count(Shape) > 0,
            $"the array's shape is ({string.Join(", ", Shape)}), where a matrix or a vector with entries is needed.");
        var rows = (int)Shape[0];
        var columns = Shape.Length == 2 ? (int)Shape[1] : 1;
        if (!ColumnMajor && columns > 1)
        {
            return new DenseMap(rows, columns, ReadByRows(rows, columns));
        }

        var mapping = mapped ? TryMap(rows * columns) : null;
        return new DenseMap(rows, columns, mapping?.Memory ?? Numbers<double>());
    }

    private static string ReadHeader(Stream stream)
    {
        // One byte, five letters, and the major and minor version.
        var magic = new byte[8];
        stream.ReadExactly(magic);
        var version = magic[6];
        Input.Check(
            magic.AsSpan(1).StartsWith("NUMPY"u8) && version is >= 1 and <= 3,
            $"this is not a NumPy array of format 1 to 3.");

        var lengthType = new NumberType('u', version == 1 ? 2 : 4, BigEndian: false);
        var length = lengthType.Read<int>(stream, 1)[0];
        Input.Check(
            length <= LongestHeader,
            $"the array's header is declared as {length} bytes; the limit is {LongestHeader}.");
        var header = new byte[length];
        stream.ReadExactly(header);
        return Encoding.Latin1.GetString(header);
    }

    private static NumberType TypeOf(string header)
    {
        var match = TypePattern().Match(header);
        Input.Check(match.Success, $"{NotReal}");
        var bigEndian = match.Groups[1].Value == ">";
        var kind = match.Groups[2].Value[0];
        var size = int.Parse(match.Groups[3].Value, CultureInfo.InvariantCulture);

        // A boolean is an unsigned byte.
        return new(kind == 'b' ? 'u' : kind, size, bigEndian);
    }

    // Only doubles that lie in a file just as they would in memory can be mapped.
    private MappedNumbers? TryMap(int count)
    {
        if (CancellableStream.Unwrap(Stream) is not FileStream file)
        {
            return null;
        }

        var isNative = Type == new NumberType('f', sizeof(double), BigEndian: !BitConverter.IsLittleEndian);
        var isAligned = file.Position % sizeof(double) == 0;
        var isComplete = file.Length - file.Position >= (long)count * sizeof(double);
        var canMap = isNative && isAligned && isComplete;
        return canMap ? new MappedNumbers(file, count) : null;
    }

    private double[] ReadByRows(int rows, int columns)
    {
        var cells = GC.AllocateUninitializedArray<double>(rows * columns);
        var height = Math.Max(LeastBandHeight, NumbersPerBand / columns);
        for (var top = 0; top < rows; top += height)
        {
            var count = Math.Min(height, rows - top);
            var band = this with { Shape = [count, columns] };
            Transpose(band.Numbers<double>(), count, columns, cells.AsSpan(top), rows);
        }

        return cells;
    }

    private static void Transpose(double[] band, int count, int columns, Span<double> cells, int stride)
    {
        for (var j = 0; j < columns; j++)
        {
            for (var i = 0; i < count; i++)
            {
                cells[j * stride + i] = band[i * columns + j];
            }
        }
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([fiubSU])([1-9][0-9]?)['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderPattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\)))){0,32}\s*\)""")]
    private static partial Regex ShapePattern();
}
