using System.Numerics.Tensors;
using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>Writes variables as version 7.3 lays them out in HDF5, after the MAT-file's header.</summary>
internal sealed class Hdf5Writer(Hdf5Objects file)
{
    // A group's members stand in its header, which is read whole, so many are spread over several groups.
    private const int MostMembers = 1000;

    // Indices are widened so many at a time.
    private const int PieceLength = 1 << 16;

    // The items of cells and of struct arrays, which are referred to from their places.
    private readonly List<long> referenced = [];

    // Structs with the same fields share one heap of names.
    private readonly Dictionary<string, Hdf5Attribute> fieldNames = [];

    public static void Write(Stream stream, Dictionary<string, MatValue> variables)
    {
        var file = new Hdf5Objects(stream);
        var writer = new Hdf5Writer(file);
        (string, long)[] members = [.. variables.Select(variable => (variable.Key, writer.Value(variable.Value)))];
        file.Finish(file.Group([("#refs#", writer.Holder([.. writer.referenced])), .. members]));
    }

    // HDF5 lists dimensions in the opposite order.
    private static long[] Sides(int[] shape) => [.. shape.Reverse().Select(side => (long)side)];

    private static Hdf5Attribute Class(MatValue value) => Hdf5Attribute.Of("MATLAB_class", value switch
    {
        MatChars => "char",
        MatCells => "cell",
        MatStructs => "struct",
        _ => "double",
    });

    private long Holder(long[] objects) => objects.Length <= MostMembers
        ? file.Group(objects.Select((address, i) => ($"r{i}", address)))
        : Holder([.. objects.Chunk(MostMembers).Select(Holder)]);

    private long Value(MatValue value) => value switch
    {
        MatSparse { Matrix: var matrix } => file.Group(
            Parts(matrix), Class(value), Hdf5Attribute.Of("MATLAB_sparse", matrix.Rows, sizeof(long))),
        { IsEmpty: true } => Indices(value.Shape, Class(value), Hdf5Attribute.Of("MATLAB_empty", 1, sizeof(byte))),
        MatNumbers numbers => Doubles(numbers.Real, Sides(value.Shape), Class(value)),
        MatChars text => file.Dataset(
            Hdf5Type.Unsigned(sizeof(char)),
            Sides(value.Shape),
            stream => stream.WriteAll(text.Chars.AsSpan()),
            Class(value),
            Hdf5Attribute.Of("MATLAB_int_decode", sizeof(char), sizeof(int))),
        MatCells cells => References(cells.Items, value.Shape, Class(value)),
        MatStructs structs => file.Group(Fields(structs), Class(value), FieldNames([.. structs.Items[0].Keys])),
        _ => throw new NotSupportedException($"{value} cannot be written."),
    };

    private (string, long)[] Parts(SparseMap matrix)
    {
        var count = (int)matrix.Entries;
        var starts = ("jc", Indices(matrix.Starts));
        if (count == 0)
        {
            return [starts];
        }

        var rows = ("ir", Indices(matrix.RowOf.AsMemory(0, count)));
        return [starts, rows, ("data", Doubles(matrix.Values.AsMemory(0, count), [count]))];
    }

    // In a struct array each field is a classless array of references, one for each item.
    private (string, long)[] Fields(MatStructs structs)
    {
        return [.. structs.Items[0].Keys.Select(name => (name, Field(name)))];

        long Field(string name) => structs.Items is [var only]
            ? Value(only[name])
            : References(structs.Items.Select(item => item[name]), structs.Shape);
    }

    private Hdf5Attribute FieldNames(string[] names)
    {
        var key = string.Join(' ', names);
        if (!fieldNames.TryGetValue(key, out var attribute))
        {
            attribute = file.Words("MATLAB_fields", names);
            fieldNames[key] = attribute;
        }

        return attribute;
    }

    private long References(IEnumerable<MatValue> items, int[] shape, params Hdf5Attribute[] attributes)
    {
        long[] addresses = [.. items.Select(Value)];
        referenced.AddRange(addresses);
        return file.Dataset(Hdf5Type.Reference, Sides(shape), stream => stream.WriteAll<long>(addresses), attributes);
    }

    private long Doubles(ReadOnlyMemory<double> values, long[] sides, params Hdf5Attribute[] attributes) =>
        file.Dataset(Hdf5Type.Double, sides, stream => stream.WriteAll(values.Span), attributes);

    private long Indices(ReadOnlyMemory<int> indices, params Hdf5Attribute[] attributes)
    {
        return file.Dataset(Hdf5Type.Unsigned(sizeof(long)), [indices.Length], Widen, attributes);

        void Widen(Stream stream)
        {
            var wide = new long[Math.Min(PieceLength, indices.Length)];
            for (var at = 0; at < indices.Length; at += PieceLength)
            {
                var piece = indices.Span.Slice(at, Math.Min(PieceLength, indices.Length - at));
                TensorPrimitives.ConvertTruncating<int, long>(piece, wide);
                stream.WriteAll<long>(wide.AsSpan(0, piece.Length));
            }
        }
    }
}
