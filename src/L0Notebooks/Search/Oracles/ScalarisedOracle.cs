using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The oracle of a softened maximum, or a weighted sum, of objectives with their own oracles.</summary>
/// <param name="parts">The objectives.</param>
/// <param name="scales">A rough diagonal of each one's Hessian.</param>
/// <param name="max">How they are combined.</param>
internal sealed class ScalarisedOracle(Oracle[] parts, Vec[] scales, SoftMax max) : Oracle
{
    // Away from its kinks a softened maximum is all but straight. A step is kept under this many of a variable's
    // lengths, which a line search can still shorten to fit.
    private const double LongestStep = 1e4;

    // With no curvature at all, a variable would be taken as dependent and set to zero.
    private const double LeastCurvature = 1e-30;

    public override Objective F => Objective.WeightedSum(max.Faces.Weights(max.Prior), parts.Select(part => part.F));

    public override bool IsQuadratic => max.IsLinear && parts.All(part => part.IsQuadratic);

    public override bool IsCurved => !max.IsLinear || parts.Any(part => part.IsCurved);

    public override bool IsBuiltIn => parts.All(part => part.IsBuiltIn);

    public override double Value(double[] x, Scratch scratch) => max.Value(Values(x, scratch));

    public override double[] Gradient(double[] x, Scratch scratch, int[]? columns = null) =>
        Vec.Mix(max.Weights(Values(x, scratch)), i => Vec.Own(parts[i].Gradient(x, scratch.Part(i), columns))).Raw;

    public override double[] Scales(Scratch scratch) => Vec.Mix(max.Faces.Weights(max.Prior), i => scales[i]).Raw;

    public override double[]? Coupling(int column, int[] rows) => IsBuiltIn
        ? Vec.Mix(max.Faces.Weights(max.Prior), i => parts[i].Coupling(column, rows) ?? new double[rows.Length]).Raw
        : null;

    public override Func<double, double> Along(double[] from, double[] to, Scratch scratch)
    {
        Func<double, double>[] lines = [.. parts.Select((part, i) => part.Along(from, to, scratch.Part(i)))];
        return t => max.Value([.. lines.Select(line => line(t))]);
    }

    public override Expansion Expand(double[] x, int[] columns, int slacks, Triangle hessian, Scratch scratch)
    {
        var values = Values(x, scratch);
        var weights = max.Weights(values);
        var own = new Expansion?[parts.Length];
        hessian.Reset(columns.Length);
        foreach (var i in Indices.Where(parts.Length, i => weights[i] > 0))
        {
            var part = scratch.Part(i);
            var expansion = parts[i].Expand(x, columns, slacks: 0, part.Hessian, part);
            own[i] = AddInOrder(expansion, part.Hessian, weights[i], columns, hessian);
        }

        foreach (var coupling in max.Couplings(values))
        {
            hessian.AddOuter(Vec.Mix(coupling, SlopeOf).Raw, columns.Length, [1], 1);
        }

        var slope = Vec.Mix(weights, SlopeOf).Raw;
        var lengths = own.Select(expansion => expansion?.Lengths).FirstOrDefault(known => known is not null);
        KeepCurvature(hessian, columns, slope, IsCurved ? lengths : null);
        return new(columns, slope, [], lengths);

        Vec SlopeOf(int i) => own[i] is { } expansion ? Vec.Own(expansion.Slope) : Vec.Zero(columns.Length);
    }

    // A part keeps its columns in the order that suits its own Gram matrix.
    private static Expansion AddInOrder(Expansion part, Triangle own, double weight, int[] columns, Triangle sum)
    {
        var placeOf = part.Columns.Index().ToDictionary(column => column.Item, column => column.Index);
        var places = Array.ConvertAll(columns, j => placeOf[j]);
        var column = new double[places.Length];
        for (var i = 0; i < places.Length; i++)
        {
            own.ReadColumn(places[i], column);
            var row = sum.Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] += weight * column[places[j]];
            }
        }

        return new(columns, part.Slope.Pick(places), [], part.Lengths?.Pick(places));
    }

    private void KeepCurvature(Triangle hessian, int[] columns, double[] slope, double[]? lengths)
    {
        foreach (var (k, j) in columns.Index())
        {
            var forAFiniteStep = lengths is null ? 0 : Math.Abs(slope[k]) / (LongestStep * lengths[k]);
            var least = Math.Max(forAFiniteStep, LeastCurvature * scales.Max(scale => scale[j]));
            hessian[k, k] = Math.Max(hessian[k, k], least);
        }
    }

    private Vec Values(double[] x, Scratch scratch) => [.. parts.Select((part, i) => part.Value(x, scratch.Part(i)))];
}
