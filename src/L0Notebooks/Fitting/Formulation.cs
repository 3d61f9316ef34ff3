using System.Globalization;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// A regression as a problem for support search, and the way back. Columns and the response are centred
/// where that is free. Nothing is rescaled, since the search does not depend on the columns' scales.
/// </summary>
internal sealed class Formulation
{
    private readonly Regression data;
    private readonly double[] shifts;
    private readonly double offset;
    private readonly MatrixObjective objective;
    private double? nullLoss;

    public Formulation(Regression data)
    {
        var (columns, weights, total) = (data.X.Columns, data.Weights, data.Weights.Sum());
        var means = data.Intercept ? Array.ConvertAll(data.X.MultiplyTransposed(weights.Raw), sum => sum / total) : new double[columns];

        // A sparse column can be centred for free only where it is full, which is also where its mean can dwarf its spread.
        (this.data, shifts) = (data, data.X is SparseMap sparse ? [.. means.Select((mean, j) => sparse.Starts[j + 1] - sparse.Starts[j] == sparse.Rows ? mean : 0)] : means);
        LinearMap map = data.X is DenseMap dense ? dense with { Shifts = shifts } : ((SparseMap)data.X).Less(shifts);
        var ridge = data.Ridge > 0 ? map.Squares(weights.Raw).Select((square, j) => data.Ridge * Math.Max(0, square / total - Math.Pow(means[j] - shifts[j], 2))) : null;
        offset = data.Intercept && data.Family == Family.Gaussian ? weights.Dot(data.Y) / total : 0;
        var loss = LossOf(data.Family, [.. data.Y.Select(y => y - offset)], weights);
        int[] extra = data.Intercept ? [columns] : [];
        objective = new(data.Intercept ? new InterceptMap(map) : map, loss, ridge is null ? null : [.. ridge, .. new double[extra.Length]]);
        Problem = SupportSearch.Checked(new SparseProblem(objective)
        {
            Bounds = data.Bounds == Bounds.None ? Bounds.None : new(Ends(data.Bounds.Lower, double.NegativeInfinity), Ends(data.Bounds.Upper, double.PositiveInfinity)),
            AlwaysIn = [.. data.AlwaysIn, .. extra],
            Groups = data.Groups is null ? null : [.. data.Groups, .. extra.Select(_ => data.Groups[0])],
            Effort = data.Effort,
            Seed = data.Seed,
        }, null);
        var empty = loss.Value(new double[data.X.Rows]);
        Exact = data.Family == Family.Logistic ? 1e-6 * weights.Where(w => w > 0).Min() : 1e-22 * empty + 1e-29 * offset * offset * total;

        Vec Ends(Vec ends, double free) => [.. ends.Count == columns ? ends : Vec.Filled(columns, ends[0]), .. extra.Select(_ => free)];
    }

    public SparseProblem Problem { get; }

    /// <summary>A loss this small is an exact fit.</summary>
    public double Exact { get; }

    public static Loss LossOf(Family family, Vec y, Vec weights) => family == Family.Logistic ? new LogisticLoss(y, weights) : new SquaredLoss(y, weights);

    public FittedModel Model(double[] x, double loss, int size, int? maxSize = null)
    {
        var used = Array.FindAll(Indices.NonZero(x), j => j < data.X.Columns);
        var intercept = data.Intercept ? x[^1] + offset - used.Sum(j => shifts[j] * x[j]) : 0;
        var deviance = data.Ridge > 0 ? objective.Loss.Value(objective.Map.Multiply(x)) : loss;
        return new(data.Family, data.X.Columns, intercept, [.. used.Select(j => new Coefficient(j, data.Names?[j] ?? j.ToString(CultureInfo.InvariantCulture), x[j]))])
        {
            Size = size,
            MaxSize = maxSize ?? size,
            Loss = loss,
            NullLoss = nullLoss ??= size == 0 ? loss : SubsetPath.Of(Sparsity.Of(Problem), 0).First().Value,
            Levels = data.Levels,
            Deviance = deviance,
            IsExact = deviance <= Exact,
        };
    }
}
