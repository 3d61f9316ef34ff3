using System.Runtime.InteropServices;

namespace L0Notebooks.Numerics;

/// <summary>New arrays that are quick to fill.</summary>
internal static unsafe partial class Fresh
{
    // MADV_HUGEPAGE, and the size of such a page on most machines.
    private const int WantsHugePages = 14;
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
        fixed (T* first = array)
        {
            var from = ((nint)first + HugePageBytes - 1) & -HugePageBytes;
            var to = (nint)(first + length) & -HugePageBytes;
            if (from < to && OperatingSystem.IsLinux())
            {
                _ = Advise(from, to - from, WantsHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Advise(nint address, nint length, int advice);
}
