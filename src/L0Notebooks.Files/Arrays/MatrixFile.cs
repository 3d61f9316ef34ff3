using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>
/// Reads a plain matrix: NumPy's <c>.npy</c>, SciPy's sparse <c>.npz</c> or Matrix Market. The content, not the name,
/// says which.
/// </summary>
public static class MatrixFile
{
    // Enough for a Matrix Market banner in UTF-32, or the name of an archive's first member.
    private const int SignatureBytes = 128;

    private enum Format
    {
        Unknown,
        Npy,
        Npz,
        MatrixMarket,
    }

    /// <summary>Reads a matrix. A sparse one stays sparse, and a vector is one column.</summary>
    /// <exception cref="InputException">The file cannot be read, or holds NaN or an infinity.</exception>
    public static LinearMap Load(string path) => Load(path, CancellationToken.None);

    /// <inheritdoc cref="Load(string)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static LinearMap Load(string path, CancellationToken cancellationToken) =>
        Input.Read(path, stream => Read(stream).Checked(), cancellationToken);

    /// <summary>Whether a file starts as one of these formats does.</summary>
    internal static bool Recognises(Stream stream) => FormatOf(stream) != Format.Unknown;

    internal static LinearMap Read(Stream stream, bool mapped = false) => FormatOf(stream) switch
    {
        Format.Npy => Npy.Read(stream, stream.Length).Matrix(mapped),
        Format.Npz => Npz.Read(stream),
        Format.MatrixMarket => MatrixMarket.Read(stream),
        _ => throw Input.Bad($"this is not a NumPy .npy, SciPy .npz or Matrix Market file."),
    };

    /// <summary>The values of a matrix with one row or one column.</summary>
    internal static double[] Vector(LinearMap map)
    {
        Input.Check(
            map.Rows == 1 || map.Columns == 1,
            $"this is a {map.Rows} × {map.Columns} matrix, where a vector is needed.");
        return map switch
        {
            DenseMap dense => dense.Cells.ToArray(),
            { Columns: 1 } => map.Multiply([1]),
            _ => map.MultiplyTransposed([1]),
        };
    }

    private static Format FormatOf(Stream stream)
    {
        var (start, length) = Input.Peek(stream, SignatureBytes);
        if (start is [0x93, (byte)'N', (byte)'U', (byte)'M', ..])
        {
            return Format.Npy;
        }

        // A workbook is a zip file too, but only NumPy names its members .npy.
        if (start.AsSpan().StartsWith("PK"u8) && start.AsSpan().IndexOf(".npy"u8) > 0)
        {
            return Format.Npz;
        }

        var text = Text.Decode(start[..length], null, []);
        var hasBanner = text.Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase);
        return hasBanner ? Format.MatrixMarket : Format.Unknown;
    }
}
