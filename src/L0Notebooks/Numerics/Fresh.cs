namespace L0Notebooks.Numerics;

/// <summary>Arrays to add into.</summary>
internal static class Fresh
{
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
}
