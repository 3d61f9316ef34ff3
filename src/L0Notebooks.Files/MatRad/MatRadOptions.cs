using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Where to depart from what a matRad workspace asks for.</summary>
public sealed record MatRadOptions
{
    /// <summary>
    /// Plan on the nominal scenario with a constant RBE, leaving out with a warning what cannot be honoured.
    /// </summary>
    public bool Nominal { get; init; }

    /// <summary>A setting in place of each goal's own, as by <see cref="ProtonCase.WithRobustness"/>.</summary>
    public Robustness? Robustness { get; init; }

    /// <summary>Whether scenarios may yet be added, so that the caller must see to robustness.</summary>
    internal bool AwaitsScenarios { get; init; }

    /// <summary>Apply <c>dij.minMU</c> and <c>dij.maxMU</c>, as if <c>pln.propOpt.boundMU</c> were set.</summary>
    public bool BoundMu { get; init; }

    internal void RequireConsistent() => Require.That(
        !Nominal || Robustness is null or Proton.Robustness.None, $"A plan cannot be both nominal and robust.");
}
