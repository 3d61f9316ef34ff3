using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>Reads a plain matrix: NumPy's <c>.npy</c>, SciPy's sparse <c>.npz</c> or Matrix Market. The content, not the name, says which.</summary>
public static class MatrixFile
{
    /// <summary>Reads a matrix. A sparse one stays sparse, and a vector is one column.</summary>
    /// <exception cref="InputException">The file cannot be read, or holds NaN or an infinity.</exception>
    public static LinearMap Load(string path) => Input.Read(path, stream => Read(stream).Checked());

    /// <summary>Whether a file starts as one of these formats does.</summary>
    internal static bool Recognises(Stream stream) => Reader(stream) is not null;

    internal static LinearMap Read(Stream stream, bool mapped = false) => (Reader(stream, mapped) ?? throw Input.Bad($"this is not a NumPy .npy, SciPy .npz or Matrix Market file."))(stream);

    /// <summary>The values of a matrix with one row or one column.</summary>
    internal static double[] Vector(LinearMap map)
    {
        Input.Check(map.Rows == 1 || map.Columns == 1, $"this is a {map.Rows} × {map.Columns} matrix, where a vector is needed.");
        return map is DenseMap dense ? dense.Cells.ToArray() : map.Columns == 1 ? map.Multiply([1]) : map.MultiplyTransposed([1]);
    }

    private static Func<Stream, LinearMap>? Reader(Stream stream, bool mapped = false)
    {
        var (start, length) = Input.Peek(stream, 128);

        // A workbook is a zip file too, but only NumPy names its members .npy.
        return start is [0x93, (byte)'N', (byte)'U', (byte)'M', ..] ? file => Npy.Read(file, file.Length).Matrix(mapped)
            : start is [(byte)'P', (byte)'K', ..] && start.AsSpan().IndexOf(".npy"u8) > 0 ? Npz.Read
            : Text.Decode(start[..length], null, []).Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase) ? MatrixMarket.Read
            : null;
    }
}
