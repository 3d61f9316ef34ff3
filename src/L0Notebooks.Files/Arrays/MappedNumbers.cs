using System.Buffers;
using System.IO.MemoryMappedFiles;

namespace L0Notebooks.Files;

/// <summary>
/// Doubles read straight from a file's pages, mapped until the process ends. Only the command uses this: a library
/// value must not change, or vanish, when its file does.
/// </summary>
internal sealed unsafe class MappedNumbers : MemoryManager<double>
{
    private readonly MemoryMappedViewAccessor view;
    private readonly double* start;
    private readonly int count;

    /// <summary>Maps numbers from the file's current position.</summary>
    public MappedNumbers(FileStream file, int count)
    {
        var offset = file.Position;
        using var map = MemoryMappedFile.CreateFromFile(
            file, mapName: null, capacity: 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        view = map.CreateViewAccessor(offset, (long)count * sizeof(double), MemoryMappedFileAccess.Read);
        byte* pointer = null;
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref pointer);
        start = (double*)(pointer + view.PointerOffset);
        this.count = count;
    }

    public override Span<double> GetSpan() => new(start, count);

    public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
        view.SafeMemoryMappedViewHandle.ReleasePointer();
        view.Dispose();
    }
}
