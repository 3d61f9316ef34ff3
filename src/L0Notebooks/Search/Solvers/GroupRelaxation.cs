using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>One state of the relaxation: a point with its true value, and the λ of the next step.</summary>
internal sealed record RelaxationState(Progress At, double Price, Momentum Momentum, int Steps = 0);

/// <summary>
/// Drops groups of non-negative variables with no Gram matrix. It follows the minimum of f + λ·Σ log(weight + ε) as λ
/// rises, where a group's weight is the sum of its scaled variables. A group goes once it is worth about 2λ.
/// </summary>
internal static class GroupRelaxation
{
    // The first λ, as a share of the room for each group, and what each step multiplies it by.
    private const double FirstPrice = 0.3, Rise = 1.12;

    // ε, as a share of the mean weight of a group.
    private const double Offset = 0.05;

    // The tangent of the logarithm moves with every step, so each has few passes, and momentum is restarted often.
    private const int Passes = 30, OldestMomentum = 60;

    // By then λ has risen by far more than any room could pay for.
    private const int MostSteps = 100;

    /// <summary>Whether the penalty counts what the problem does, and coordinate descent can follow it.</summary>
    public static bool Suits(SearchProblem problem) => problem is { Grouping.AreAlike: true, Places: not null };

    /// <summary>The points as λ rises. It starts low enough for the value to rise by little of some room.</summary>
    public static IEnumerable<Progress> Run(Solver solver, Progress start, double room, Scratch scratch)
    {
        double[] weights = [.. Weights(solver.Problem, start.Point.X).Where(weight => weight > 0)];
        if (weights is [])
        {
            return [];
        }

        var offset = Offset * weights.Average();
        var momentum = Momentum.None(solver.Problem.Dimension) with { Passes = Passes };
        var first = new RelaxationState(start, FirstPrice * room / weights.Length, momentum);
        return Sequences.Unfold(first, at => Step(solver, at, offset, scratch), at => at.Steps >= MostSteps)
            .Select(state => state.At);
    }

    private static RelaxationState Step(Solver solver, RelaxationState state, double offset, Scratch scratch)
    {
        var (at, price, momentum, steps) = state;
        var (problem, evaluate) = solver.Softened(at, scratch);
        var slopes = Array.ConvertAll(Weights(problem, at.Point.X), weight => price / (weight + offset));
        double[] tilt = [.. problem.Scales.Zip(problem.Grouping!.GroupOf, (scale, g) => Math.Sqrt(scale) * slopes[g])];
        var tilted = problem with { Oracle = new TiltedOracle(problem.Oracle, tilt) };
        var restarted = momentum with { Age = Math.Min(momentum.Age, OldestMomentum) };
        if (InexactNewton.Advance(tilted, tilted.At(at.Point.X, scratch), restarted, steps, scratch) is not { } next)
        {
            return state with { Steps = MostSteps };
        }

        var reached = evaluate(at with { Point = problem.At(next.Point.X, scratch) });
        return new(reached, Rise * price, next.Momentum, steps + 1);
    }

    private static double[] Weights(SearchProblem problem, double[] x)
    {
        var groups = problem.Grouping!;
        var weights = new double[groups.Count];
        foreach (var j in Indices.NonZero(x))
        {
            weights[groups.GroupOf[j]] += Math.Sqrt(problem.Scales[j]) * x[j];
        }

        return weights;
    }
}
