namespace L0Notebooks;

/// <summary>One point of a front: the answer to one scalarised problem.</summary>
public sealed record FrontPoint
{
    internal FrontPoint(Saddle at, Vec objectives, Vec setting, Vec multipliers)
    {
        X = Vec.Own(at.X);
        Units = at.Units;
        Gap = at.Gap;
        Objectives = objectives;
        Setting = setting;
        Multipliers = multipliers;
    }

    /// <summary>The variables. One out of use is exactly 0.</summary>
    public Vec X { get; }

    /// <summary>Each fᵢ(x) + λ·size. On a front by size, each fᵢ(x) and then the size.</summary>
    public Vec Objectives { get; internal init; }

    /// <summary>‖x‖₀, or the groups in use, not counting variables that are always in.</summary>
    public int Size => Units.Count;

    /// <summary>The coordinates in use.</summary>
    public Support Support => Support.Of(X);

    /// <summary>
    /// The weights or the reference point that led here; an infinite coordinate left its objective free. For another φ,
    /// the offsets of its faces.
    /// </summary>
    public Vec Setting { get; internal init; }

    /// <summary>φ(f₁, …, fₘ) + λ·size for that setting.</summary>
    public double Merit { get; internal init; }

    /// <summary>
    /// A weight for each fᵢ, with which this point minimises their sum on its support. They sum to 1, and their ratios
    /// are the rates at which the objectives trade there.
    /// </summary>
    public Vec Multipliers { get; }

    /// <summary>
    /// The duality gap: no point on this support has a merit lower by more than this. It is infinite where no bound
    /// was reached.
    /// </summary>
    public double Gap { get; internal init; }

    /// <summary>Whether every other support was tried or ruled out. If not, this is the best that was found.</summary>
    public bool IsExact { get; internal init; }

    /// <summary>Why the search that found it stopped.</summary>
    public StopReason Reason { get; internal init; }

    /// <summary>
    /// What this point is known to be, among all points if it <see cref="IsExact"/> and otherwise among those nearby.
    /// It rests on the <see cref="Convexity"/>.
    /// </summary>
    public ParetoKind Guarantee { get; internal init; }

    /// <summary>What is known of the objectives' convexity.</summary>
    public Convexity Convexity { get; internal init; }

    /// <summary>The variables or groups in use that count.</summary>
    internal ValueList<int> Units { get; }
}
