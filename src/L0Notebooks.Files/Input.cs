using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace L0Notebooks.Files;

/// <summary>The one place where files are opened for reading, and where what goes wrong gets the file's name.</summary>
internal static class Input
{
    /// <summary>The most numbers in one array: 16 GB of them.</summary>
    public const int MostElements = 2_000_000_000;

    /// <summary>The deepest nesting of cells and structs.</summary>
    public const int MostDepth = 64;

    /// <summary>The most that deflate can expand its input.</summary>
    public const int MostExpansion = 1032;

    // Empty rows and columns take memory but no room in a sparse file, so a side is limited by the file's size.
    private const long LongestSide = 500_000_000;
    private const long SideOfAnyFile = 1_000_000;
    private const long SidePerByte = 1000;

    private const int MostSidesShown = 8;
    private const int ReadBufferBytes = 1 << 16;
    private const int HashBufferBytes = 1 << 17;

    /// <summary>Opens a file for <paramref name="read"/>, as a stream that checks the token.</summary>
    public static T Read<T>(string path, Func<Stream, T> read, CancellationToken token = default)
    {
        return Watcher.Call($"Reading {Path.GetFileName(path)}", Stoppable, token);

        T Stoppable(CancellationToken stop)
        {
            try
            {
                return Named(path, () => OpenAndRead(path, read, stop));
            }
            catch (InputException) when (stop.IsCancellationRequested)
            {
                // A library that is interrupted in its reading may report that as damage.
                throw new OperationCanceledException(stop);
            }
        }
    }

    /// <summary>Hashes files on a thread of its own, while they are being read. The result waits for it.</summary>
    public static Func<ValueList<(string Name, string Sha256)>> Hash(params IEnumerable<string> paths) =>
        Hash(paths, CancellationToken.None);

    /// <inheritdoc cref="Hash(IEnumerable{string})"/>
    public static Func<ValueList<(string Name, string Sha256)>> Hash(IEnumerable<string> paths, CancellationToken token)
    {
        string[] all = [.. paths];
        var hashing = Task.Factory.StartNew(
            () => Array.ConvertAll(all, Source), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return () => new(hashing.GetAwaiter().GetResult());

        (string, string) Source(string path) => (Path.GetFileName(path), Read(path, Sha256, token));
    }

    public static T Named<T>(string path, Func<T> work)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            return work();
        }
        catch (EndOfStreamException e)
        {
            throw new InputException(path, "the file ends too early: it is truncated or corrupt.", e);
        }
        catch (OutOfMemoryException e) when (e is not InsufficientMemoryException)
        {
            throw new InputException(path, "there is not enough memory to read it.", e);
        }
        catch (Exception e)
            when (e is InvalidDataException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, e.Message, e);
        }
    }

    public static void Check(
        [DoesNotReturnIf(false)] bool holds,
        [InterpolatedStringHandlerArgument(nameof(holds))] InvariantMessage otherwise)
    {
        if (!holds)
        {
            throw Bad(otherwise);
        }
    }

    public static InvalidDataException Bad(InvariantMessage cause) => new(cause.ToStringAndClear());

    /// <summary>A stream's first bytes, padded with zeros, and how many there were. It is left at its start.</summary>
    public static (byte[] Start, int Length) Peek(Stream stream, int count)
    {
        var start = new byte[count];
        stream.Position = 0;
        var length = stream.ReadAtLeast(start, count, throwOnEndOfStream: false);
        stream.Position = 0;
        return (start, length);
    }

    /// <summary>The number of elements of a shape, refused if it is beyond the limit.</summary>
    public static int Count(IEnumerable<long> shape)
    {
        var count = 1.0;
        foreach (var side in shape)
        {
            count *= side is >= 0 and <= MostElements ? side : double.NaN;
        }

        Check(
            count <= MostElements,
            $"an array is declared as {Show(shape)}, " +
            $"which is impossible or above the limit of {MostElements} elements.");
        return (int)count;
    }

    /// <summary>A shape for a message, cut short since a corrupt one may be of any length.</summary>
    public static string Show<T>(IEnumerable<T> shape) => string.Join(" × ", shape.Take(MostSidesShown));

    /// <summary>Refuses a sparse matrix whose sides alone would take far more memory than its file justifies.</summary>
    public static void CheckSides(long rows, long columns, long fileBytes)
    {
        var longest = Math.Min(LongestSide, SideOfAnyFile + SidePerByte * fileBytes);
        Check(
            Math.Min(rows, columns) >= 0 && Math.Max(rows, columns) <= longest,
            $"a sparse matrix is declared as {rows} × {columns}, " +
            $"which is impossible or too large for a file of {fileBytes} bytes.");
    }

    private static T OpenAndRead<T>(string path, Func<Stream, T> read, CancellationToken token)
    {
        Check(!Directory.Exists(path), $"this is a folder, not a file.");
        Check(File.Exists(path), $"there is no such file.");
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, ReadBufferBytes);
        Check(file.CanSeek, $"this is a pipe or a device, not a file.");
        Check(file.Length > 0, $"the file is empty.");
        return read(token.CanBeCanceled ? new CancellableStream(file, token) : file);
    }

    private static string Sha256(Stream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[HashBufferBytes];
        for (var count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            hash.AppendData(buffer, 0, count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
