using System.Runtime.InteropServices;

namespace L0Notebooks.Numerics;

/// <summary>New arrays that are quick to fill.</summary>
internal static unsafe partial class Fresh
{
    // MADV_HUGEPAGE and MADV_POPULATE_WRITE, and the size of a huge page on most machines.
    private const int WantsHugePages = 14, WillBeWritten = 23;
    private const nint HugePageBytes = 1 << 21;

    /// <summary>
    /// Zeros that have been written. A fresh page that is read first is faulted in twice, and the second fault stops
    /// every core.
    /// </summary>
    public static double[] Zeros(int length)
    {
        var zeros = GC.AllocateUninitializedArray<double>(length);
        Array.Clear(zeros);
        return zeros;
    }

    /// <summary>
    /// An array that has not been cleared. Linux is asked to give a long one huge pages, which are quicker both to
    /// fault in and to look up. It may decline, and nothing else changes.
    /// </summary>
    public static T[] Uncleared<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        Advise<T>(array, WantsHugePages);
        return array;
    }

    /// <summary>Has another core fault in a stretch that is about to be filled. It writes nothing.</summary>
    public static void Prepare<T>(ArraySegment<T> stretch)
        where T : unmanaged
    {
        if ((long)stretch.Count * sizeof(T) > HugePageBytes && Environment.ProcessorCount > 1)
        {
            _ = Task.Run(() => Advise<T>(stretch, WillBeWritten));
        }
    }

    private static void Advise<T>(Span<T> values, int advice)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            var from = ((nint)first + HugePageBytes - 1) & -HugePageBytes;
            var to = (nint)(first + values.Length) & -HugePageBytes;
            if (from < to && OperatingSystem.IsLinux())
            {
                _ = Advise(from, to - from, advice);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Advise(nint address, nint length, int advice);
}
