namespace L0Notebooks.Proton;

/// <summary>How the structures' objectives f₁…f_m become one.</summary>
public enum Scalarisation
{
    /// <summary>maxᵢ (fᵢ − rᵢ) for a reference point r: the Gerstewitz function of a shifted orthant.</summary>
    Gerstewitz,

    /// <summary>Σ ωᵢfᵢ, with the weights scaled to sum to 1.</summary>
    WeightedSum,
}

/// <summary>Which scalarised problems, each with the term λ‖w‖₀, to solve.</summary>
public sealed record TradeOffSettings
{
    /// <summary>How the objectives become one.</summary>
    public Scalarisation Scalarisation
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is no scalarisation.");
    }

    /// <summary>
    /// One reference point or set of weights, with a value for each structure that has objectives. Without it, the
    /// balance between targets and organs is swept.
    /// </summary>
    public ValueList<StructureValue>? Point { get; init; }

    /// <summary>The number of balances in that sweep.</summary>
    public int Balances { get; init => field = Require.AtLeast(2, value, nameof(Balances)); } = 5;

    /// <summary>The prices λ of a spot. Without them, three are chosen from what a spot is worth.</summary>
    public Vec? Lambdas
    {
        get;
        init
        {
            Require.That(
                value is null || (value.Count > 0 && Require.Finite(value).Min() >= 0),
                $"Lambdas must hold at least one number, and none that is negative.");
            field = value;
        }
    }

    /// <inheritdoc cref="PlanSettings.MinWeight"/>
    public double MinWeight { get; init => field = Require.NonNegative(value, nameof(MinWeight)); }

    /// <inheritdoc cref="PlanSettings.Machine"/>
    public Machine Machine { get; init => field = value ?? throw new ArgumentNullException(nameof(Machine)); } = new();
}

/// <summary>A plan of the multiobjective model.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="Point">The reference point or weights that gave it.</param>
/// <param name="Lambda">The price of a spot.</param>
public sealed record TradeOff(Plan Plan, ValueList<StructureValue> Point, double Lambda)
{
    /// <summary>The sum of the targets' objectives.</summary>
    public double Target => Objectives.Where(IsTarget).Sum(part => part.Value);

    /// <summary>The sum of the other structures' objectives.</summary>
    public double Organ => Objectives.Where(part => !IsTarget(part)).Sum(part => part.Value);

    /// <summary>The spots in use.</summary>
    public int SpotCount => Plan.SpotCount;

    /// <summary>Each structure's fᵢ, which under a composite worst case takes its own worst scenario.</summary>
    internal ValueList<StructureValue> Objectives => Plan.Judged.OwnObjectives;

    private bool IsTarget(StructureValue part) => Plan.Case.Structure(part.Structure).Kind == StructureKind.Target;
}
