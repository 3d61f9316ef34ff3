namespace L0Notebooks.Proton;

/// <summary>
/// Weight·Σ volume·(z − Level)², over the voxels on one Side of the level (1 above, −1 below) or all (0).
/// </summary>
internal sealed record SquaredTerm(Rows Rows, double Level, double Weight, int Side) : Loss
{
    public override double Value(double[] z)
    {
        var (rows, volumes) = Rows;
        var sum = Side > 0 ? 0 : Rows.UnreachedVolume * Level * Level;
        for (var i = 0; i < rows.Length; i++)
        {
            var gap = z[rows[i]] - Level;
            sum += Side * gap < 0 ? 0 : volumes[i] * gap * gap;
        }

        return Weight * sum;
    }

    public override void Expand(double[] z, double weight, LossModel model)
    {
        var (rows, volumes) = Rows;

        // No dose lies below zero, so overdosing from zero has no kink.
        var isSmooth = Side == 0 || (Side > 0 && Level == 0);
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            var curvature = 2 * weight * Weight * volumes[i];
            if (isSmooth)
            {
                model.Add(row, curvature * (z[row] - Level), curvature);
            }
            else
            {
                model.Add(new Hinge(row, Side, curvature, Side * (z[row] - Level)));
            }
        }
    }
}

/// <summary>The same one-sided sum, counting only the voxels between the level and D_Percent.</summary>
internal sealed record DvhTerm(Rows Rows, double Level, double Weight, int Side, double Percent) : Loss
{
    public override double Value(double[] z)
    {
        var cut = Rows.Histogram(z).D(Percent);
        var sum = 0.0;
        foreach (var (dose, volume) in Rows.Doses(z).Zip(Rows.Volumes))
        {
            var gap = dose - Level;
            sum += Side * gap > 0 && Side * (cut - dose) >= 0 ? volume * gap * gap : 0;
        }

        return Weight * sum;
    }

    // Holding the set of counted voxels gives an upper bound on the term, so what lowers the model lowers the term.
    public override void Expand(double[] z, double weight, LossModel model)
    {
        var cut = Rows.Histogram(z).D(Percent);
        foreach (var (row, volume) in Rows.Reached.Zip(Rows.Volumes).Where(voxel => Side * (cut - z[voxel.First]) >= 0))
        {
            model.Add(new Hinge(row, Side, 2 * weight * Weight * volume, Side * (z[row] - Level)));
        }
    }
}

/// <summary>Weight·|mean z − Level|, or Weight·(mean z − Level)².</summary>
internal sealed record MeanTerm(Rows Rows, double Level, double Weight, bool Squared) : Loss
{
    // As a share of the level. It keeps the parabola's curvature finite at the kink.
    private const double LeastRelativeGap = 1e-7;

    public override double Value(double[] z) => Weight * Math.Pow(Math.Abs(Rows.Mean(z) - Level), Squared ? 2 : 1);

    public override void Expand(double[] z, double weight, LossModel model)
    {
        var gap = Rows.Mean(z) - Level;
        var curvature = weight * Weight * UnitCurvature(gap);
        var slope = Squared || Level > 0 ? curvature * gap : weight * Weight;
        Rows.AddCoupled(model, slope, curvature, i => Rows.Volumes[i] / Rows.Volume);
    }

    private double UnitCurvature(double gap)
    {
        if (Squared)
        {
            return 2;
        }

        // The absolute value is modelled by the parabola that touches it from above; from zero it has no kink.
        return Level == 0 ? 0 : 1 / Math.Max(Math.Abs(gap), LeastRelativeGap * Level);
    }
}

/// <summary>Weight·(EUD − Level)², with EUD the power mean of the doses.</summary>
internal sealed record EudTerm(Rows Rows, double Level, double Weight, double Exponent) : Loss
{
    private PowerMean Eud => new(Rows, Exponent);

    public override double Value(double[] z) => Weight * Math.Pow(Eud.At(z) - Level, 2);

    public override void Expand(double[] z, double weight, LossModel model) =>
        Eud.AddSquare(model, z, Level, curvature: 2 * weight * Weight);
}
