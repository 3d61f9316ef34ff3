namespace L0Notebooks.Proton;

/// <summary>(mean zᵏ)^(1/k) over some rows: the equivalent uniform dose.</summary>
internal sealed record PowerMean(Rows Rows, double Exponent)
{
    // The power mean has no derivative at zero dose, so the model is taken a little above it: at this share of the
    // dose scale, which has a floor in Gy of its own for when there is no dose at all.
    private const double LeastRelativeDose = 1e-6;
    private const double LeastScale = 1e-6;

    // Dividing by the dose that dominates keeps large exponents from overflowing.
    public static double Of(double[] doses, double[] volumes, double exponent)
    {
        var unit = exponent > 0 ? doses.Max() : doses.Min();
        var powers = doses.Zip(volumes, (dose, volume) => volume * Math.Pow(Math.Max(dose, 0) / unit, exponent));
        return unit > 0 ? unit * Math.Pow(powers.Sum() / volumes.Sum(), 1 / exponent) : 0;
    }

    public double At(double[] z) => Of(Rows.Doses(z), Rows.Volumes, Exponent);

    /// <summary>Adds ½·curvature·(power mean − level)², without the part of its Hessian that bends down.</summary>
    public void AddSquare(LossModel model, double[] z, double level, double curvature)
    {
        var doses = Rows.Doses(z);
        var least = LeastRelativeDose * Math.Max(Math.Max(level, doses.Max()), LeastScale);
        doses = Array.ConvertAll(doses, dose => Math.Max(dose, least));
        var mean = Of(doses, Rows.Volumes, Exponent);
        var slope = curvature * (mean - level);
        double[] shares =
            [.. doses.Zip(Rows.Volumes, (dose, volume) => volume * Math.Pow(dose / mean, Exponent - 1) / Rows.Volume)];
        var bend = Math.Max(0, slope * (Exponent - 1));
        Rows.AddCoupled(model, slope, Math.Max(0, curvature - bend / mean), i => shares[i]);
        for (var i = 0; i < Rows.Reached.Length && bend > 0; i++)
        {
            model.Add(Rows.Reached[i], 0, bend * shares[i] / doses[i]);
        }
    }
}
