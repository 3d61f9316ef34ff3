using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Where the largest face is minimised, and how well.</summary>
/// <param name="Region">The region, in which any variable may come into use.</param>
/// <param name="Accuracy">The duality gap wanted, as a share of the magnitude.</param>
/// <param name="Cutoff">A lower bound above this shows that the minimum is of no interest.</param>
internal sealed record MinimaxGoal(Region Region, double Accuracy, double Cutoff = double.PositiveInfinity)
{
    // Enough that no column is taken as dependent, or a bound would be claimed with it left out.
    private const double LeastDamping = 4 * Cholesky.Dependence;

    // A coarse accuracy affords this share of itself as damping, which steadies the steps.
    private const double DampingShare = 1e-4;

    // The multipliers move at every step. Curvatures that are this far off cost a step or two, and save far more.
    private const double Staleness = 0.3;

    /// <summary>The smooth problem that Newton's method is given.</summary>
    public SearchProblem Softened(ScalarisedProblem problem, Softening softening)
    {
        var damping = Math.Max(LeastDamping, DampingShare * problem.Accuracy);
        return problem.Softened(softening with { Staleness = Staleness }) with { Region = Region, Damping = damping };
    }

    /// <summary>What it minimises over, from a point.</summary>
    public NewtonGoal ForNewton(SearchProblem soft, Point from)
    {
        var movable = Region.Movable;
        var steepest = NewtonGoal.Optimum with { MayBeInexact = soft.Places is not null };
        var waiting = movable.Count(j => from.X[j] == 0);
        return waiting <= soft.Tuning.Entrants ? steepest with { Entrants = (_, _, _) => movable } : steepest;
    }
}
