namespace L0Notebooks.Numerics;

/// <summary>
/// A sparse column rounded to 16 bits, in whole blocks of rows. It takes about a third of the memory of the exact one,
/// so that thousands stay in the cache, and serves where only the speed of convergence depends on the rounding.
/// </summary>
/// <param name="Tops">Each block's first row, a multiple of <see cref="Height"/>.</param>
/// <param name="Cells">The blocks' entries, in units.</param>
/// <param name="Unit">What a cell of 1 stands for.</param>
/// <param name="Square">The sum of the entries' squares.</param>
internal readonly record struct ShortColumn(
    ArraySegment<int> Tops, ArraySegment<short> Cells, double Unit, double Square)
{
    /// <summary>The rows of a block.</summary>
    public const int Height = 8;
}
