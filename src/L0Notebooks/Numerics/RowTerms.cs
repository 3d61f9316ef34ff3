namespace L0Notebooks.Numerics;

/// <summary>Multiples of some rows of a matrix, in the order of the rows. A row may have none, or several.</summary>
/// <param name="Starts">For each row, and one more, the number of terms above it.</param>
/// <param name="Factors">What each term multiplies its row by.</param>
internal sealed record RowTerms(int[] Starts, double[] Factors)
{
    public int Count => Factors.Length;

    /// <summary>The terms on some rows, given in any order, and the place that each has among them.</summary>
    public static (RowTerms Terms, int[] Places) Of(int rows, int[] rowOf, double[] factors)
    {
        var starts = new int[rows + 1];
        foreach (var row in rowOf)
        {
            starts[row + 1]++;
        }

        for (var row = 0; row < rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        var next = starts[..rows];
        var places = new int[rowOf.Length];
        var sorted = new double[rowOf.Length];
        for (var i = 0; i < rowOf.Length; i++)
        {
            places[i] = next[rowOf[i]];
            next[rowOf[i]]++;
            sorted[places[i]] = factors[i];
        }

        return (new(starts, sorted), places);
    }
}
