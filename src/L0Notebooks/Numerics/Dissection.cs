namespace L0Notebooks.Numerics;

/// <summary>Nested dissection of columns by their rows: those above a cut, below it and across it.</summary>
internal static class Dissection
{
    // Fewer blocks than this take less time to visit than to hand to another thread.
    private const int LeastBlocks = 200_000;

    // A cut is not worth making if more than this share of the columns lie across it.
    private const double MostAcross = 0.6;

    /// <summary>Rounds of sets of columns. The sets of a round share no row. An empty column is in none.</summary>
    public static int[][][] Rounds(ShortColumn[] columns) =>
    [
        .. Cut(columns, Indices.Where(columns.Length, i => columns[i].Tops.Count > 0), depth: 0)
            .GroupBy(set => set.Depth, set => set.Columns)
            .OrderByDescending(round => round.Key)
            .Select(round => round.ToArray()),
    ];

    private static IEnumerable<(int Depth, int[] Columns)> Cut(ShortColumn[] all, int[] some, int depth)
    {
        if (some.Sum(i => (long)all[i].Tops.Count) < LeastBlocks)
        {
            return [(depth, some)];
        }

        // The cut at the middle of all the columns' ends has as many above it as below.
        int[] ends = [.. some.SelectMany(i => new[] { all[i].Tops[0], all[i].Tops[^1] }).Order()];
        var cut = ends[ends.Length / 2];
        var above = Array.FindAll(some, i => all[i].Tops[^1] < cut);
        var below = Array.FindAll(some, i => all[i].Tops[0] >= cut);
        int[] across = [.. some.Except(above).Except(below)];
        var isWorthwhile = above.Length > 0 && below.Length > 0 && across.Length <= MostAcross * some.Length;
        return isWorthwhile
            ? [(depth, across), .. Cut(all, above, depth + 1), .. Cut(all, below, depth + 1)]
            : [(depth, some)];
    }
}
