using MathNet.Numerics.LinearAlgebra;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests;

public class VecTests
{
    private static readonly Vec Sparse = new(Enumerable.Range(0, 30).Select(j => j is 17 or 25 ? j / 10.0 : 0));

    [Fact]
    public void A_long_sparse_vector_shows_its_support()
    {
        Assert.Equal("([17] = 1.7, [25] = 2.5; 2 of 30 in use)", $"{Sparse}");
        Assert.Equal("(all 30 are 0)", $"{Vec.Zero(30)}");
        Assert.Equal("(0, 1.5)", $"{Vec.Of(0, 1.5)}");
    }

    [Fact]
    public void Names_stand_in_for_indices()
    {
        Assert.Equal("(dose = 1.5; 1 of 2 in use)", Vec.Of(0, 1.5).ToString(["age", "dose"]));
        Refused("1 names were given for 30", () => Sparse.ToString(["age"]));

        var data = new Regression(new double[,] { { 1, 1 }, { 0, 2 }, { 5, 4 } }, [3, 5, 9]) { Names = ["a", "b"] };
        Assert.EndsWith("intercept 1, (b = 2; 1 of 2 in use)", $"{data.Path(1).Single()}", StringComparison.Ordinal);
    }

    [Fact]
    public void A_number_may_stand_on_either_side()
    {
        Vec v = [1, -3];
        Assert.Equal((Vec.Of(2, -6), Vec.Of(2, -6), Vec.Of(0.5, -1.5)), (v * 2, 2 * v, v / 2));
    }

    [Fact]
    public void Conversions_copy_in_both_directions()
    {
        var theirs = Vector<double>.Build.SparseOfArray([0, 2, 0]);
        Vec ours = theirs;
        theirs[0] = 1;
        ours.ToVector()[1] = 7;
        Assert.Equal([0, 2, 0], ours);
        Assert.Equal(4, ours.ToVector().DotProduct(theirs));

        var cells = new double[,] { { 1, 2, 3 }, { 4, 5, 6 } };
        LinearMap map = cells;
        Assert.Equal([4, 10], map.Times(ours));
        Assert.Equal(cells, map.ToArray());
    }

    [Fact]
    public void Any_sequence_will_do_for_a_start()
    {
        List<double> start = [-3, 2];
        Assert.Equal(ThreeMinimisers.Descend([-3, 2], 0.1).Take(9), ThreeMinimisers.Descend(start, 0.1).Take(9));
        Assert.Equal(Gerstewitz.Orthant([-3, 2]), Gerstewitz.Orthant(start));
    }
}
