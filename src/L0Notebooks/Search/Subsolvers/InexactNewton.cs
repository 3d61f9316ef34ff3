using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Where some passes have led, the fall that their model promised, and the momentum to go on with.</summary>
internal sealed record InexactStep(Point Point, double Promised, Momentum Momentum);

/// <summary>Steps of Newton's method whose model gets passes of <see cref="CoordinateDescent"/>.</summary>
internal static class InexactNewton
{
    // A tableau takes the last steps when less than this share of the magnitude is left to gain.
    private const double HandOver = 5e-4;

    // Passes alone close in too slowly to be asked for a smaller gap than this share.
    private const double FinestGap = 1e-6;

    // Each gain is taken to be no less and no more than these shares of the one before.
    private const double FastestDecay = 0.25, SlowestDecay = 0.8;

    // The first models are soon out of date, so each gets this many passes more than the last, up to a limit.
    private const int MorePasses = 15, MostPasses = 150;

    // Passes that take this many steps have met a problem too stiff for them. A tableau takes over if it fits.
    private const int MostSteps = 30;

    // A variable out of use costs little, and one that is not wanted now may be some passes later.
    private const int EntrantsForEachWanted = 3, EntrantsForEachInUse = 2;

    /// <summary>Whether a point has enough in use for passes to be quicker than a tableau.</summary>
    public static bool Pays(SearchProblem problem, Point at) =>
        Indices.NonZero(at.X).Length >= problem.Tuning.InexactFrom;

    /// <summary>The next iterate, or null if it is for a tableau to find.</summary>
    public static NewtonState? Step(SearchProblem problem, NewtonState state, Scratch scratch)
    {
        if (!state.Goal.MayBeInexact || !Pays(problem, state.Point))
        {
            return null;
        }

        var before = state.Momentum ?? Momentum.None(problem.Dimension);
        var longer = before with { Passes = Math.Min(MostPasses, before.Passes + MorePasses) };
        if (Advance(problem, state.Point, longer, seed: state.Steps, scratch) is not var (next, promised, momentum))
        {
            return null;
        }

        var moved = state with { Point = next, Steps = state.Steps + 1, Momentum = momentum, Promised = promised };
        return Judged(problem, moved, Gap(state.Promised, promised), hasMoved: next.Value < state.Point.Value);
    }

    /// <summary>Passes over a point's support and all that may soon join it. Null if there is no such model.</summary>
    public static InexactStep? Advance(SearchProblem problem, Point at, Momentum momentum, int seed, Scratch scratch)
    {
        var used = problem.Region.InUse(at.X);
        int[] columns = [.. used.Union(Entrants(problem, at, used.Length, scratch)).Order()];
        return Pass(problem, at, columns, momentum, seed, scratch);
    }

    /// <summary>A point no higher than the given one, after so many passes over its support.</summary>
    public static Point Refit(SearchProblem problem, Point at, int passes, Scratch scratch)
    {
        var momentum = Momentum.None(problem.Dimension) with { Passes = passes };
        return Pass(problem, at, problem.Region.InUse(at.X), momentum, seed: 0, scratch)?.Point ?? at;
    }

    // Moves as far as the objective bears the passes out. If that is not all the way, the momentum is lost.
    private static InexactStep? Pass(
        SearchProblem problem, Point at, int[] columns, Momentum momentum, int seed, Scratch scratch)
    {
        if (problem.Rows is not null || problem.Oracle.Squares(at.X, columns, scratch) is not { } model)
        {
            return null;
        }

        var (lower, upper, _) = problem.Region;
        var descent = new CoordinateDescent(model, at.X.Pick(columns), lower.Pick(columns), upper.Pick(columns));
        var own = momentum with { Velocity = momentum.Velocity.Pick(columns) };
        var (x, promised, left) = descent.Run(own, seed, scratch.Stop);
        var reached = problem.At(Spread(x), scratch);
        var next = LineSearch.Between(problem, at, reached, promised, scratch);
        return new(next, promised, new(Spread(left.Velocity), next == reached ? left.Age : 0, left.Passes));

        double[] Spread(double[] values) => new Snapshot(columns, values, problem.Dimension).Spread();
    }

    // What is left to gain, if the gains go on dying away as they have.
    private static double Gap(double before, double last)
    {
        var decay = before > 0 ? Math.Clamp(last / before, FastestDecay, SlowestDecay) : SlowestDecay;
        return last * decay / (1 - decay);
    }

    private static NewtonState Judged(SearchProblem problem, NewtonState state, double gap, bool hasMoved)
    {
        var support = Indices.NonZero(state.Point.X).Length;
        var isNear = support <= problem.Tuning.ExactFinishUpTo && IsUnder(HandOver);
        var isStiff = support <= problem.Tuning.TableauUpTo && (state.Steps >= MostSteps || !hasMoved);
        if (isNear || isStiff)
        {
            return state with { Goal = state.Goal with { MayBeInexact = false }, Momentum = null };
        }

        // A few passes gain little wherever they start, so a small gain counts only after enough for the tolerance.
        var enough = Math.Min(MostPasses, 1 / Math.Sqrt(state.Goal.Tolerance));
        if (state.Momentum!.Passes >= enough && IsUnder(FinestGap))
        {
            return state with { Reason = StopReason.Stationary };
        }

        if (!hasMoved)
        {
            return state with { Reason = IsUnder(FinestGap) ? StopReason.Stationary : StopReason.Stalled };
        }

        return state.Steps < state.Goal.MostSteps ? state : state with { Reason = StopReason.StepLimit };

        bool IsUnder(double share) =>
            gap <= problem.Tolerances.Negligible(state.Point.Value, Math.Max(share, state.Goal.Tolerance));
    }

    private static int[] Entrants(SearchProblem problem, Point at, int inUse, Scratch scratch)
    {
        var waiting = Array.FindAll(problem.Region.Movable, j => at.X[j] == 0);
        var scores = EntryScores.At(problem, at, scratch, waiting);
        var wanted = scores.Count(score => score > 0);
        var count = problem.Tuning.Entrants + Math.Min(EntrantsForEachWanted * wanted, EntrantsForEachInUse * inUse);
        return Indices.Best(scores, count);
    }
}
