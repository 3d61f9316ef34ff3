namespace L0Notebooks;

/// <summary>One state of a search.</summary>
/// <param name="X">The point. A variable out of use is exactly 0.</param>
/// <param name="Value">f(x).</param>
/// <param name="Size">The variables in use, or the groups, not counting those that are always in.</param>
/// <param name="Merit">What the search lowers: f(x) + λ·Size in the penalised form, otherwise f(x).</param>
/// <param name="Residual">
/// The distance of 0 from ∇f(x) + ∂‖·‖₀(x), less what active bounds and constraints absorb. It is 0 at a local
/// minimiser.
/// </param>
public sealed record SearchState(Vec X, double Value, int Size, double Merit, double Residual)
{
    /// <summary>
    /// Why the search stopped here. A sequence of steps always ends in a state with a reason. The others give one
    /// only where something went wrong: f has no lower bound, or the point could not be refitted to the end.
    /// </summary>
    public StopReason? Reason { get; internal init; }

    /// <summary>The state of a point. One that is <paramref name="known"/> for the same point saves the work.</summary>
    internal static SearchState Of(
        SearchProblem problem, Point at, Scratch scratch, double price = 0, SearchState? known = null)
    {
        if (known?.X.Raw == at.X)
        {
            return known;
        }

        var used = problem.Region.InUse(at.X);
        var gradient = Models.ReducedGradient(problem, at, used, scratch);
        Vec unbalanced = [.. gradient.Zip(used, (g, j) => problem.Region.CanDescend(j, Nudged(j, g), g) ? g : 0)];
        var size = problem.Size(at);
        var merit = at.Value + price * size + problem.Constant;
        return new(Vec.Own(at.X), at.Value + problem.Constant, (int)size, merit, unbalanced.Norm);

        // Constraints can hold a variable a rounding error short of its bound.
        double Nudged(int j, double slope) =>
            at.X[j] - (problem.Rows is null ? 0 : Math.CopySign(LinearSystem.Rounding * at.X[j], slope));
    }
}
