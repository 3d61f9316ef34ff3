namespace L0Notebooks;

/// <summary>
/// Minimise every fᵢ(x) + λ·size in the Pareto order, with the settings of a <see cref="SparseProblem"/>. The
/// objectives are convex, and may have kinks.
/// </summary>
public sealed record SparseMultiobjectiveProblem
{
    /// <summary>The problem with no price, no limit, no bounds and no groups.</summary>
    public SparseMultiobjectiveProblem(IEnumerable<Objective> objectives)
    {
        Objectives = Objective.OnOneSpace(objectives);
        Settings = new(Objective.Of(Dimension, _ => 0));
    }

    /// <summary>The paper's problem, to be searched or given further settings.</summary>
    public SparseMultiobjectiveProblem(MultiobjectiveProblem problem)
        : this((problem ?? throw new ArgumentNullException(nameof(problem))).Objectives)
    {
        Lambda = problem.Lambda;
        Constraints = problem.Constraints;
    }

    /// <summary>The objectives f₁, …, fₘ, without the ℓ0 term.</summary>
    public ValueList<Objective> Objectives { get; }

    /// <summary>The number of variables, n.</summary>
    public int Dimension => Objectives[0].Dimension;

    /// <summary>The price of each variable or group in use, in every objective.</summary>
    public double Lambda { get; init => field = Require.NonNegative(value, nameof(Lambda)); }

    /// <summary>The most variables or groups in use.</summary>
    public int? MaxSize
    {
        get;
        init => field = value is { } most ? Require.AtLeast(0, most, nameof(MaxSize)) : null;
    }

    /// <inheritdoc cref="SparseProblem.Bounds"/>
    public Bounds Bounds { get => Settings.Bounds; init => Settings = Settings with { Bounds = value }; }

    /// <inheritdoc cref="SparseProblem.Constraints"/>
    public ValueList<LinearConstraint> Constraints
    {
        get => Settings.Constraints;
        init => Settings = Settings with { Constraints = value };
    }

    /// <inheritdoc cref="SparseProblem.AlwaysIn"/>
    public ValueList<int> AlwaysIn { get => Settings.AlwaysIn; init => Settings = Settings with { AlwaysIn = value }; }

    /// <inheritdoc cref="SparseProblem.Groups"/>
    public ValueList<int>? Groups { get => Settings.Groups; init => Settings = Settings with { Groups = value }; }

    /// <inheritdoc cref="SparseProblem.Effort"/>
    public double Effort { get => Settings.Effort; init => Settings = Settings with { Effort = value }; }

    /// <inheritdoc cref="SparseProblem.Seed"/>
    public int Seed { get => Settings.Seed; init => Settings = Settings with { Seed = value }; }

    /// <summary>The settings that one objective would have too. Its own objective is 0.</summary>
    internal SparseProblem Settings { get; private init; }
}
