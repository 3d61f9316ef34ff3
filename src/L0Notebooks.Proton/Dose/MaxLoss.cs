namespace L0Notebooks.Proton;

/// <summary>
/// The Gerstewitz function of a shifted orthant, maxᵢ (fᵢ − rᵢ), smoothed as in the exponential method of multipliers:
/// μ·log Σ ωᵢ·exp((fᵢ − rᵢ)/μ). Revising ω makes its minimiser that of the maximum without μ going to zero.
/// </summary>
internal sealed record MaxLoss(
    Loss[] Terms, double[] Reference, double[] Multipliers, double Softness, double Tolerance) : Loss
{
    // No objective is ever wholly ignored, which rules out plans that are only weakly Pareto optimal.
    private const double LeastMultiplier = 1e-6;

    // In tolerances. A sharper maximum would be harder to minimise, and the multipliers close the rest of the gap.
    private const double LeastSoftness = 20;

    public override double Value(double[] z)
    {
        var excess = Excess(z);
        var top = excess.Max();
        return top + Softness * Math.Log(Exponentials(excess, top).Sum());
    }

    public override void Expand(double[] z, double weight, LossModel model)
    {
        var shares = Shares(Excess(z));
        new SumLoss(Terms, shares).Expand(z, weight, model);
        if (model.IsSecondOrder)
        {
            Vec[] slopes = [.. Terms.Select(term => Gradient(term, z))];
            var mean = slopes.Select((slope, i) => shares[i] * slope).Aggregate((a, b) => a + b);
            for (var i = 0; i < slopes.Length; i++)
            {
                var coupling = Math.Sqrt(weight * shares[i] / Softness) * (slopes[i] - mean);
                model.Couplings.Add(coupling.Raw);
            }
        }
    }

    /// <summary>At a minimiser, the duality gap of the maximum itself, in tolerances.</summary>
    public double Change(double[] z)
    {
        var excess = Excess(z);
        var mean = Shares(excess).Zip(excess, (share, e) => share * e).Sum();
        return (excess.Max() - mean) / Tolerance;
    }

    public MaxLoss Revised(double[] z) => this with
    {
        Multipliers = [.. Shares(Excess(z)).Select(share => Math.Max(share, LeastMultiplier))],
        Softness = Math.Max(Softness / 2, LeastSoftness * Tolerance),
    };

    private static Vec Gradient(Loss term, double[] z)
    {
        var model = new LossModel(z.Length, secondOrder: false);
        term.Expand(z, 1, model);
        return Vec.Own(model.Slope);
    }

    private double[] Excess(double[] z) => [.. Terms.Select((term, i) => term.Value(z) - Reference[i])];

    // Measured from the top, so that none overflows.
    private IEnumerable<double> Exponentials(double[] excess, double top) =>
        excess.Select((e, i) => Multipliers[i] * Math.Exp((e - top) / Softness));

    private double[] Shares(double[] excess)
    {
        double[] raw = [.. Exponentials(excess, excess.Max())];
        var total = raw.Sum();
        return Array.ConvertAll(raw, share => share / total);
    }
}
