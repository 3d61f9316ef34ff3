namespace L0Notebooks.Proton;

/// <summary>
/// The multiobjective model: for each scalarisation its minimum with no sparsity, then a search for each λ.
/// </summary>
internal sealed class Scalariser(PlanProblem problem, TradeOffSettings settings)
{
    // The sweep runs from organs counting this many times less than the case says to this many times more.
    private const double Tilt = 8;

    // Where the goals can be met exactly, the objectives' scale is this share of their sum with no dose.
    private const double LeastScale = 1e-9;

    // The prices of a spot, unless they are given, in what a spot of the optimum is worth.
    private static readonly Vec Prices = [0.1, 0.6, 3];

    private int Count => problem.Objectives.Length;

    public IEnumerable<TradeOff> Run(Estimate first, Vec? given, bool[] isTarget)
    {
        var optimum = problem.PlanOf(first.X);
        var typical = Math.Max(optimum.Objective, LeastScale * problem.Relaxed.ValueAtZero) / Count;
        var lambdas = settings.Lambdas ?? (typical / Math.Max(1, optimum.SpotCount) * Prices);
        var start = new Balance(Point: [], first.Guessing([]), typical);
        var optima = given is null
            ? Weightings(isTarget).Scan(start, Next)
            : [Optimised(start with { Point = given }, settings.Scalarisation)];
        return optima.SelectMany(dense => Thin(dense, lambdas));
    }

    private IEnumerable<Vec> Weightings(bool[] isTarget) => Enumerable.Range(0, settings.Balances)
        .Select(i => Math.Pow(Tilt, 2 * i / (settings.Balances - 1.0) - 1))
        .Select(organ => Vec.Of([.. isTarget.Select(target => target ? 1 : organ)]));

    // Each reference point is what a weighted sum achieves with no sparsity, so the weights are its multipliers. A
    // point above the front would let a structure whose objective is near zero pin the maximum, and the others drift.
    private Balance Next(Balance before, Vec weights)
    {
        var summed = Optimised(before with { Point = weights }, Scalarisation.WeightedSum);
        if (settings.Scalarisation == Scalarisation.WeightedSum)
        {
            return summed;
        }

        Vec reference = [.. problem.PlanOf(summed.At.X).Judged.OwnObjectives.Select(part => part.Value)];
        return summed with { Point = reference, At = summed.At.Guessing(1 / weights.Sum() * weights) };
    }

    private Balance Optimised(Balance start, Scalarisation how)
    {
        var stated = Stated(start, how);
        var end = stated.Minimise(start.At).Last();
        return end.IsSettled(stated) ? start with { At = end } : throw DenseOptimum.Unsettled(stated, end);
    }

    // Each price starts from the plan for the one below it.
    private IEnumerable<TradeOff> Thin(Balance dense, Vec lambdas)
    {
        var stated = Stated(dense, settings.Scalarisation) with { Region = problem.Deliverable };
        ValueList<StructureValue> named =
            [.. problem.Objectives.Zip(dense.Point, (part, value) => new StructureValue(part.Structure, value))];
        var thinned = dense.At;
        foreach (var lambda in lambdas.Order())
        {
            thinned = stated.AtAPrice(thinned, lambda).Last();
            var kept = stated.Refit(thinned).Last();
            if (kept.IsSettled(stated) && Verification.Kept(problem, kept, Restated) is { } plan)
            {
                yield return new(plan, named, lambda);
            }
        }

        LossProblem Restated(PlanProblem refined) =>
            new Scalariser(refined, settings).Stated(dense, settings.Scalarisation) with { Region = stated.Region };
    }

    private LossProblem Stated(Balance balance, Scalarisation how)
    {
        var isSum = how == Scalarisation.WeightedSum;
        return problem.Relaxed with
        {
            Loss = new SumLoss([]),
            Objectives = [.. problem.Objectives.Select(part => part.Loss)],
            TradeOff = (isSum ? Gerstewitz.HalfSpace(balance.Point) : Gerstewitz.Orthant(balance.Point), balance.Scale),
        };
    }

    /// <summary>A reference point or the structures' weights, a plan for it, and a typical objective.</summary>
    private sealed record Balance(Vec Point, Estimate At, double Scale);
}
