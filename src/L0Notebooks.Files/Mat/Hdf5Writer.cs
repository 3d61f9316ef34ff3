using L0Notebooks.Numerics;
using PureHDF;

namespace L0Notebooks.Files;

/// <summary>Writes variables as version 7.3 lays them out in HDF5, after room for the MAT-file's header.</summary>
internal sealed class Hdf5Writer
{
    private const int HeaderRoom = 512;

    // MATLAB reads a class only from text of a fixed length.
    private const int LongestClass = 6;

    // The items of cells and of struct arrays stand in one group, and are referred to from their places.
    private readonly H5Group referenced = [];

    // Row numbers take twice their room in the file, so they are widened one matrix at a time, after the layout.
    private readonly List<(H5Dataset<ulong[]> Dataset, SparseMap Matrix)> rowLists = [];

    public static void Write(Stream stream, Dictionary<string, MatValue> variables)
    {
        var layout = new Hdf5Writer();
        var file = new H5File { ["#refs#"] = layout.referenced };
        foreach (var (name, value) in variables)
        {
            file[name] = layout.Node(value);
        }

        var options = new H5WriteOptions { UserBlockSize = HeaderRoom, DefaultStringLength = LongestClass };
        using var writer = file.BeginWrite(stream, options);
        foreach (var (dataset, matrix) in layout.rowLists)
        {
            writer.Write(dataset, Widened(matrix.RowOf.AsSpan(0, (int)matrix.Entries)));
        }
    }

    private static ulong[] Widened(ReadOnlySpan<int> numbers)
    {
        var wide = new ulong[numbers.Length];
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<int, ulong>(numbers, wide);
        return wide;
    }

    // HDF5 lists dimensions in the opposite order.
    private static H5Dataset Dataset(object data, int[] shape) =>
        new(data, fileDims: [.. shape.Reverse().Select(side => (ulong)side)]);

    private static string Class(MatValue value) => value switch
    {
        MatChars => "char",
        MatCells => "cell",
        MatStructs => "struct",
        _ => "double",
    };

    private H5Object Node(MatValue value)
    {
        H5Object node = value switch
        {
            MatSparse sparse => Sparse(sparse.Matrix),
            { IsEmpty: true } => new H5Dataset(Widened(value.Shape)) { Attributes = { ["MATLAB_empty"] = (byte)1 } },
            MatNumbers numbers => Dataset(numbers.Real, value.Shape),
            MatChars text => Letters(text),
            MatCells cells => References(cells.Items, value.Shape),
            MatStructs structs => Structs(structs),
            _ => throw new NotSupportedException($"{value} cannot be written."),
        };
        node.Attributes["MATLAB_class"] = Class(value);
        return node;
    }

    private static H5Dataset Letters(MatChars text)
    {
        var letters = Dataset(text.Chars.Select(letter => (ushort)letter).ToArray(), text.Shape);
        letters.Attributes["MATLAB_int_decode"] = sizeof(char);
        return letters;
    }

    private H5Dataset References(IEnumerable<MatValue> items, int[] shape)
    {
        List<H5ObjectReference> references = [];
        foreach (var item in items)
        {
            var node = Node(item);
            referenced[$"r{referenced.Count}"] = node;
            references.Add(new(node));
        }

        return Dataset(references.ToArray(), shape);
    }

    private H5Group Structs(MatStructs structs)
    {
        var group = new H5Group();
        foreach (var (name, first) in structs.Items[0])
        {
            group[name] = structs.Items is [_]
                ? Node(first)
                : References(structs.Items.Select(item => item[name]), structs.Shape);
        }

        return group;
    }

    private H5Group Sparse(SparseMap matrix)
    {
        var group = new H5Group { ["jc"] = Widened(matrix.Starts) };
        group.Attributes["MATLAB_sparse"] = (ulong)matrix.Rows;
        if (matrix.Entries > 0)
        {
            var rows = new H5Dataset<ulong[]>(fileDims: [(ulong)matrix.Entries]);
            rowLists.Add((rows, matrix));
            group["ir"] = rows;
            group["data"] = matrix.Values.AsMemory(0, (int)matrix.Entries);
        }

        return group;
    }
}
