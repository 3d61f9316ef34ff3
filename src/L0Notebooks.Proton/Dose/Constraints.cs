namespace L0Notebooks.Proton;

/// <summary>
/// One side of a dose constraint as a term of an augmented Lagrangian: ½ρ·Σ (max(excess + shift, 0)² − shift²), over
/// each voxel or over the mean. The shifts are the multipliers divided by ρ.
/// </summary>
internal sealed record ConstraintTerm(
    string Name,
    Rows Rows,
    bool OnMean,
    int Side,
    double Level,
    double Tolerance,
    double Stiffness,
    double[] Shifts) : Loss
{
    // Stiff enough that the search hardly leans on a constraint between revisions of its multipliers.
    private const double FirstStiffness = 100;

    // An end is kept to within 1 mGy, plus a share of its dose so that high doses are not held to more digits.
    private const double ToleranceInGy = 1e-3;
    private const double RelativeTolerance = 2e-5;

    // A range must be this many tolerances wide to leave room for aiming inside both of its ends.
    private const double RoomToAimInside = 4;

    // A revision should cut the change by this factor. Where it does not, the stiffness grows by it.
    private const int Stiffening = 4;

    private double LastChange { get; init; } = double.PositiveInfinity;

    public static ConstraintTerm[] Of(ProtonCase protonCase)
    {
        var objectives = protonCase.Structures.SelectMany(structure => structure.Goals).OfType<DoseObjective>();
        var curvature = 2 * protonCase.Rbe * protonCase.Rbe * objectives.Sum(goal => goal.Penalty);
        var terms = new List<ConstraintTerm>();
        foreach (var (structure, rows) in protonCase.Optimised())
        {
            foreach (var goal in structure.Goals.OfType<DoseConstraint>())
            {
                if (goal.Min > 0)
                {
                    terms.Add(OfEnd(protonCase, structure, rows, goal, side: -1, curvature));
                }

                if (double.IsFinite(goal.Max))
                {
                    terms.Add(OfEnd(protonCase, structure, rows, goal, side: 1, curvature));
                }
            }
        }

        return [.. terms];
    }

    public override double Value(double[] z) =>
        0.5 * Stiffness * Pushes(z).Select((push, i) => Math.Pow(Math.Max(push, 0), 2) - Shifts[i] * Shifts[i]).Sum();

    public override void Expand(double[] z, double weight, LossModel model)
    {
        var pushes = Pushes(z);
        if (OnMean && pushes[0] > 0)
        {
            Rows.AddCoupled(model, weight * Stiffness * Side * pushes[0], weight * Stiffness, _ => 1.0 / Rows.Count);
        }

        for (var i = 0; i < pushes.Length && !OnMean; i++)
        {
            model.Add(new Hinge(Rows.Reached[i], Side, weight * Stiffness, pushes[i]));
        }
    }

    /// <summary>
    /// How far the next revision would move a shift, in tolerances. At 1 or less the constraint holds and is not
    /// over-enforced.
    /// </summary>
    public double Change(double[] z)
    {
        var moves = Pushes(z).Select((push, i) => Math.Abs(Math.Max(push, 0) - Shifts[i]));
        return moves.DefaultIfEmpty().Max() / Tolerance;
    }

    /// <summary>The term with its multipliers revised, and stiffer if they are settling slowly.</summary>
    public ConstraintTerm Revised(double[] z)
    {
        var change = Change(z);
        var isSlow = change > 1 && change > LastChange / Stiffening;
        var growth = isSlow ? Stiffening : 1;
        return this with
        {
            Shifts = [.. Pushes(z).Select(push => Math.Max(push, 0) / growth)],
            Stiffness = Stiffness * growth,
            LastChange = change,
        };
    }

    /// <summary>The term for a constraint's minimum (side −1) or its maximum (side 1).</summary>
    private static ConstraintTerm OfEnd(
        ProtonCase protonCase, DoseStructure structure, Rows rows, DoseConstraint goal, int side, double curvature)
    {
        var onMean = goal is MinMaxMeanDose;
        var dose = side < 0 ? goal.Min : goal.Max;
        var end = side < 0 ? "minimum" : "maximum";
        var measure = onMean ? "mean dose" : "dose";
        var name = FormattableString.Invariant($"a {end} {measure} of {dose} Gy in '{structure.Name}'");
        var needsDoseEverywhere = side < 0 && !onMean;
        if (needsDoseEverywhere && rows.Unreached > 0)
        {
            throw new InfeasibleException($"No plan gives {name}: no spot reaches {rows.Unreached} of its voxels.");
        }

        // Aiming a little inside the range puts a converged plan within it, where there is room.
        var tolerance = ToleranceInGy + RelativeTolerance * dose;
        var hasRoom = goal.Max - goal.Min > RoomToAimInside * tolerance;
        var aim = dose - (hasRoom ? side * tolerance : 0);
        var stiffness = FirstStiffness * curvature / (onMean ? 1 : rows.Count);
        var shifts = new double[onMean ? 1 : rows.Reached.Length];
        return new(name, rows, onMean, side, protonCase.Level(aim), protonCase.Level(tolerance), stiffness, shifts);
    }

    private double[] Pushes(double[] z) => OnMean
        ? [Side * (Rows.Mean(z) - Level) + Shifts[0]]
        : [.. Rows.Reached.Select((row, i) => Side * (z[row] - Level) + Shifts[i])];
}
