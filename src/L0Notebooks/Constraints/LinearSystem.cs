using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Linear constraints as the rows of a matrix A. There is at least one.</summary>
internal sealed record LinearSystem(ValueList<LinearConstraint> Rows)
{
    /// <summary>A row may miss by this share of the sum of its terms' sizes.</summary>
    public const double Rounding = 1e-13;

    public int Count => Rows.Count;

    public LinearConstraint this[int row] => Rows[row];

    public static LinearSystem? Of(ValueList<LinearConstraint> rows) => rows.Count == 0 ? null : new(rows);

    /// <summary>The rows that x breaks by more than rounding.</summary>
    public int[] BrokenBy(double[] x)
    {
        var used = Indices.NonZero(x);
        return Indices.Where(Count, i =>
        {
            var terms = Array.ConvertAll(used, j => Rows[i].Coefficients[j] * x[j]);
            return !(Rows[i].Miss(terms.Sum()) <= Rounding * terms.Sum(Math.Abs));
        });
    }

    public bool Holds(double[] x) => BrokenBy(x) is [];

    /// <summary>A gradient less Aᵀ·multipliers. It is given on some columns, in their order, or on all.</summary>
    public double[] Reduced(double[] gradient, double[] multipliers, int[]? columns = null)
    {
        double[] reduced = [.. gradient];
        foreach (var i in Indices.NonZero(multipliers))
        {
            var row = Rows[i].Coefficients.Raw;
            Kernels.Widest.Add(-multipliers[i], columns is null ? row : row.Pick(columns), 0, reduced);
        }

        return reduced;
    }

    /// <summary>Some of the rows, in words.</summary>
    public string Described(IEnumerable<int> rows) => string.Join(" and ", rows.Select(i => Rows[i].Described(i)));

    /// <summary>The sum of the rows' squared misses. Each that a point breaks is scaled to miss by 1 there.</summary>
    public MatrixObjective Violation(double[] from)
    {
        Vec misses = [.. Rows.Select(row => row.Miss(row.Coefficients.Dot(Vec.Own(from))))];
        Vec norms = [.. Rows.Select(row => row.Coefficients.Norm is > 0 and var norm ? norm : 1)];
        var step = misses.Zip(norms, (miss, norm) => miss / norm).Max();
        double[] units = [.. misses.Zip(norms, (miss, norm) => miss > 0 ? miss : step * norm)];
        var cells = Indices.All(from.Length).SelectMany(j => Rows.Select((row, i) => row.Coefficients[j] / units[i]));
        var ranges = Rows.Zip(units, (row, unit) => (row.Lower / unit, row.Upper / unit));
        return new(new DenseMap(Count, from.Length, cells.ToArray()), new RangeLoss([.. ranges]));
    }

    /// <summary>The squared distance of z from a box.</summary>
    private sealed record RangeLoss((double Lower, double Upper)[] Ranges) : Loss
    {
        public override double Value(double[] z) =>
            z.Zip(Ranges, (value, range) => Math.Pow(value - Math.Clamp(value, range.Lower, range.Upper), 2)).Sum();

        public override void Expand(double[] z, double weight, LossModel model)
        {
            foreach (var (i, (lower, upper)) in Ranges.Index())
            {
                if (lower == upper)
                {
                    model.Add(i, 2 * weight * (z[i] - lower), 2 * weight);
                    continue;
                }

                Hinge[] ends = [new(i, -1, 2 * weight, lower - z[i]), new(i, 1, 2 * weight, z[i] - upper)];
                Array.ForEach(Array.FindAll(ends, end => double.IsFinite(end.Excess)), model.Add);
            }
        }
    }
}
