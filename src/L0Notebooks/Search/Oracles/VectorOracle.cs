namespace L0Notebooks;

/// <summary>How the maximum of the faces, and any kinks within the objectives, are made smooth.</summary>
/// <param name="Max">The softened maximum.</param>
/// <param name="Odds">The odds of each kink.</param>
/// <param name="KinkWidth">The width of each kink, as a share of its own scale.</param>
internal sealed record Softening(SoftMax Max, Vec Odds, double KinkWidth)
{
    /// <summary>The share by which curvatures may be off. Moves need exact ones; Newton's method does not.</summary>
    public double Staleness { get; init; }

    /// <summary>An objective with no more weight than this adds its slope to a model, but no curvature.</summary>
    public double FlatWeight { get; init; }
}

/// <summary>A point under a softening.</summary>
/// <param name="Values">The objectives' softened values.</param>
/// <param name="Odds">The odds that the kinks take.</param>
/// <param name="Rounding">What the last bits of the point add to the true value, as it cannot lie on a kink.</param>
internal sealed record Revision(Vec Values, Vec Odds, double Rounding);

/// <summary>What support search asks of several objectives. It is immutable, as an oracle is.</summary>
internal abstract class VectorOracle
{
    /// <summary>The number of kinks in all the objectives.</summary>
    public virtual int Kinks => 0;

    /// <summary>Whether some objective is known by its values and gradients alone.</summary>
    public virtual bool MayHideKinks => false;

    /// <summary>Each objective's true value.</summary>
    public abstract Vec Values(double[] x, Scratch scratch);

    /// <summary>A rough diagonal of the Hessian of a weighted sum.</summary>
    public abstract double[] Scales(Vec weights);

    /// <summary>The smooth objective that stands for the scalarisation.</summary>
    public abstract Oracle Softened(Softening softening);

    /// <summary>Whether every objective has a finite slope in some variables.</summary>
    public virtual bool HasSlopes(double[] x, int[] columns, Scratch scratch) => true;

    /// <summary>What a softening makes of a point.</summary>
    public virtual Revision Revise(Softening softening, double[] x, Scratch scratch) =>
        new(Values(x, scratch), Odds: [], Rounding: 0);
}
