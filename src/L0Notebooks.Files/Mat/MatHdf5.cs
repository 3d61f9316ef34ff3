using System.Numerics;
using System.Numerics.Tensors;
using L0Notebooks.Numerics;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace L0Notebooks.Files;

/// <summary>Reads version 7.3 MAT-files: HDF5 files whose attributes give each value's MATLAB class.</summary>
internal sealed class MatHdf5(NativeFile file, Func<string, bool> wanted, long fileBytes)
{
    // A long vector is read this many numbers at a time, since the library handles at most 2 GB at once.
    private const int Stretch = 1 << 24;

    private long visits;

    public static Dictionary<string, MatValue> Read(Stream stream, Func<string, bool> wanted)
    {
        try
        {
            stream.Position = 0;
            using var file = H5File.Open(stream, leaveOpen: true);

            // Groups such as #refs# hold what the variables refer to.
            var variables = file.Children().Where(child => !child.Name.StartsWith('#'));
            return new MatHdf5(file, wanted, stream.Length).ByName(variables, 0);
        }
        catch (Exception e) when (e is not (InvalidDataException or OutOfMemoryException))
        {
            // The HDF5 library reports damage with every kind of exception.
            throw new InvalidDataException($"the version 7.3 file is truncated or corrupt ({e.Message})", e);
        }
    }

    private static string? Class(IH5Object node) =>
        node.AttributeExists("MATLAB_class") ? node.Attribute("MATLAB_class").Read<string>().TrimEnd('\0') : null;

    private static bool IsMarkedEmpty(IH5Dataset data) =>
        data.AttributeExists("MATLAB_empty") && data.Attribute("MATLAB_empty").Read<byte[]>().Any(b => b != 0);

    // HDF5 lists dimensions in the opposite order, and MATLAB has at least two.
    private static int[] Shape(IH5Dataset data)
    {
        var sides = data.Space.Dimensions.Reverse().Select(side => Input.Count([(long)side]));
        var padding = Enumerable.Repeat(1, Math.Max(0, 2 - data.Space.Rank));
        return [.. sides, .. padding];
    }

    private static MatValue Empty(string? kind) => kind switch
    {
        "char" => new MatChars([0, 0], ""),
        "cell" => new MatCells([0, 0], []),
        "struct" => new MatStructs([0, 0], []),
        _ => MatValue.Empty,
    };

    private static T[] Converted<TStored, T>(IH5Dataset data, int count)
        where TStored : unmanaged, INumber<TStored>
        where T : unmanaged, INumber<T>
    {
        var values = GC.AllocateUninitializedArray<T>(count);
        var inStretches = data.Space.Rank == 1 && count > Stretch;
        var step = inStretches ? Stretch : count;
        for (var done = 0; done < count; done += step)
        {
            var length = (ulong)Math.Min(step, count - done);
            var part = inStretches
                ? data.Read<TStored[]>(new HyperslabSelection((ulong)done, length), memoryDims: [length])
                : data.Read<TStored[]>();
            TensorPrimitives.ConvertSaturating<TStored, T>(part, values.AsSpan(done));
        }

        return values;
    }

    private Dictionary<string, MatValue> ByName(IEnumerable<IH5Object> nodes, int depth) =>
        nodes.ToDictionary(node => node.Name, node => wanted(node.Name) ? Value(node, depth) : MatSkipped.Unwanted);

    private MatValue Value(IH5Object node, int depth)
    {
        Input.Check(depth <= Input.MostDepth, $"cells and structs are nested more than {Input.MostDepth} deep.");
        visits++;
        Input.Check(visits <= fileBytes, $"the file is corrupt: its references go round in circles.");
        var kind = Class(node);
        return node switch
        {
            _ when kind == "function_handle" => new MatSkipped("a function handle"),
            _ when node.AttributeExists("MATLAB_object_decode") => new MatSkipped("an object"),
            IH5Group group when group.AttributeExists("MATLAB_sparse") => Sparse(group),
            IH5Group group when kind is "struct" or null => Structs(group, depth),
            IH5Dataset data => IsMarkedEmpty(data) ? Empty(kind) : Dataset(data, kind, depth),
            _ => new MatSkipped("an object"),
        };
    }

    private MatValue Dataset(IH5Dataset data, string? kind, int depth) => data.Type.Class switch
    {
        H5DataTypeClass.Reference => new MatCells(Shape(data), Referenced(data, depth)),
        _ when kind == "char" => new MatChars(Shape(data), new string(Numbers<char>(data))),
        H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint =>
            new MatNumbers(Shape(data), Numbers<double>(data)),
        H5DataTypeClass.Compound => new MatSkipped("a complex array"),
        _ => new MatSkipped("an object"),
    };

    private MatValue[] Referenced(IH5Dataset data, int depth)
    {
        CheckedCount(data);
        var references = data.Read<NativeObjectReference1[]>();
        return Array.ConvertAll(references, reference => Value(file.Get(reference), depth + 1));
    }

    // In a struct array each field is a classless array of references, one for each item.
    private MatStructs Structs(IH5Group group, int depth)
    {
        IH5Object[] fields = [.. group.Children()];
        if (fields is not [IH5Dataset { Type.Class: H5DataTypeClass.Reference } first, ..] || Class(first) is not null)
        {
            return new([1, 1], [ByName(fields, depth + 1)]);
        }

        var columns = fields.ToDictionary(
            field => field.Name,
            field => wanted(field.Name) ? Referenced((IH5Dataset)field, depth) : null);
        return new(Shape(first), [.. Enumerable.Range(0, CheckedCount(first)).Select(Item)]);

        Dictionary<string, MatValue> Item(int i) =>
            columns.ToDictionary(column => column.Key, column => column.Value?[i] ?? MatSkipped.Unwanted);
    }

    private MatValue Sparse(IH5Group group)
    {
        var height = group.Attribute("MATLAB_sparse");
        var rows = height.Type.Size == sizeof(long) ? height.Read<long[]>()[0] : height.Read<int[]>()[0];
        var starts = Numbers<int>(group.Dataset("jc"));
        var columns = starts.Length - 1;
        Input.CheckSides(rows, columns, fileBytes);

        var hasEntries = group.LinkExists("data");
        if (hasEntries && group.Dataset("data").Type.Class == H5DataTypeClass.Compound)
        {
            return new MatSkipped("a complex array");
        }

        var rowOf = hasEntries ? Numbers<int>(group.Dataset("ir")) : [];
        var values = hasEntries ? Numbers<double>(group.Dataset("data")) : [];
        return new MatSparse(SparseMap.OfColumns((int)rows, columns, starts, rowOf, values));
    }

    private int CheckedCount(IH5Dataset data)
    {
        var count = Input.Count(data.Space.Dimensions.Select(side => (long)side));
        Input.Check(
            (double)count * data.Type.Size <= (double)fileBytes * Input.MostExpansion,
            $"an array of {count} numbers is declared in a file of only {fileBytes} bytes.");
        return count;
    }

    private T[] Numbers<T>(IH5Dataset data)
        where T : unmanaged, INumber<T>
    {
        var count = CheckedCount(data);
        return (data.Type.Class, data.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => As<double>(),
            (H5DataTypeClass.FloatingPoint, 4) => As<float>(),
            (H5DataTypeClass.FixedPoint, 8) => data.Type.FixedPoint.IsSigned ? As<long>() : As<ulong>(),
            (H5DataTypeClass.FixedPoint, 4) => data.Type.FixedPoint.IsSigned ? As<int>() : As<uint>(),
            (H5DataTypeClass.FixedPoint, 2) => data.Type.FixedPoint.IsSigned ? As<short>() : As<ushort>(),
            (H5DataTypeClass.FixedPoint, 1) => data.Type.FixedPoint.IsSigned ? As<sbyte>() : As<byte>(),
            _ => throw Input.Bad($"'{data.Name}' holds numbers of a type that is not supported."),
        };

        T[] As<TStored>()
            where TStored : unmanaged, INumber<TStored> => Converted<TStored, T>(data, count);
    }
}
