namespace L0Notebooks;

/// <summary>
/// Spot removal as planning systems do it: drop what is under a threshold and re-optimise, until nothing is under it.
/// </summary>
/// <param name="Rounds">The rounds after which the threshold rises all the same.</param>
internal sealed record DropLightest(int Rounds = int.MaxValue) : Baseline
{
    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var threshold = problem.TypicalWeight * Math.Sqrt(lambda / problem.TypicalWorth);
        var at = warm.Point;
        var weights = problem.Weights(at.X);
        var passed = new List<Point>();

        // Each round drops a unit, so this ends.
        while (passed.Count < Rounds && weights.Any(weight => weight > 0 && weight <= threshold))
        {
            var kept = problem.Keep(at.X, unit => weights[unit] > threshold);
            at = Newton.Refit(problem.Search, problem.Search.At(kept, scratch), scratch);
            passed.Add(at);
            weights = problem.Weights(at.X);
        }

        return new(at, warm.Memory, HasConverged: true) { Passed = [.. passed] };
    }
}
