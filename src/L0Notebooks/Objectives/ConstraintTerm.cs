namespace L0Notebooks;

/// <summary>Functions of z = Ax that must stay on one side of a level.</summary>
internal abstract record Limit
{
    /// <summary>The number of those functions.</summary>
    public abstract int Count { get; }

    /// <summary>How far each lies beyond the level, plus its shift. Only what is positive counts.</summary>
    public abstract double[] Pushes(double[] z, double[] shifts);

    /// <summary>Adds ½·curvature·Σ max(push, 0)².</summary>
    public abstract void Expand(LossModel model, double[] z, double[] shifts, double curvature);
}

/// <summary>
/// A limit as a term of an augmented Lagrangian: ½ρ·Σ (max(excess + shift, 0)² − shift²). The shifts are the
/// multipliers divided by ρ.
/// </summary>
internal sealed record ConstraintTerm(string Name, Limit Limit, double Tolerance, double Stiffness) : Loss
{
    // A revision should cut the change by this factor. Where it does not, the stiffness grows by it.
    private const int Stiffening = 4;

    // Moves are poorly foretold under a stiff term, so an allowance stiffens gently and softens again when it can.
    private const int GentleStiffening = 2;

    /// <summary>Whether the limit need only hold. Otherwise the point must also be the best that keeps it.</summary>
    public bool IsAllowance { get; init; }

    private double[] Shifts { get; init; } = new double[Limit.Count];

    private double FirstStiffness { get; } = Stiffness;

    private double LastChange { get; init; } = double.PositiveInfinity;

    public override double Value(double[] z)
    {
        var pushes = Pushes(z);
        var sum = 0.0;
        for (var i = 0; i < pushes.Length; i++)
        {
            var push = Math.Max(pushes[i], 0);
            sum += push * push - Shifts[i] * Shifts[i];
        }

        return 0.5 * Stiffness * sum;
    }

    public override void Expand(double[] z, double weight, LossModel model) =>
        Limit.Expand(model, z, Shifts, weight * Stiffness);

    /// <summary>
    /// How far the next revision would move a shift, in tolerances. At 1 or less the constraint holds and is not
    /// over-enforced.
    /// </summary>
    public double Change(double[] z)
    {
        if (IsAllowance)
        {
            return Excess(z);
        }

        var moves = Pushes(z).Select((push, i) => Math.Abs(Math.Max(push, 0) - Shifts[i]));
        return moves.DefaultIfEmpty().Max() / Tolerance;
    }

    /// <summary>How far z lies beyond the level, in tolerances. At 1 or less the constraint holds.</summary>
    public double Excess(double[] z) => Limit.Pushes(z, new double[Limit.Count]).Append(0).Max() / Tolerance;

    /// <summary>The term for another support, of which its last change says nothing.</summary>
    public ConstraintTerm Renewed() => this with
    {
        LastChange = double.PositiveInfinity,
        Stiffness = IsAllowance ? Math.Max(FirstStiffness, Stiffness / GentleStiffening) : Stiffness,
    };

    /// <summary>The term with the multipliers of a like one, whose functions are the first of its own.</summary>
    public ConstraintTerm After(ConstraintTerm earlier) => this with
    {
        Shifts = [.. Shifts.Select((_, i) => earlier.Shifts.ElementAtOrDefault(i) * earlier.Stiffness / Stiffness)],
    };

    /// <summary>The term with its multipliers revised, and stiffer if they are settling slowly.</summary>
    public ConstraintTerm Revised(double[] z)
    {
        var change = Change(z);
        var isSlow = change > 1 && change > LastChange / Stiffening;
        var stiffening = IsAllowance ? GentleStiffening : Stiffening;
        var growth = isSlow ? stiffening : 1;
        return this with
        {
            Shifts = [.. Pushes(z).Select(push => Math.Max(push, 0) / growth)],
            Stiffness = Stiffness * growth,
            LastChange = change,
        };
    }

    private double[] Pushes(double[] z) => Limit.Pushes(z, Shifts);
}
