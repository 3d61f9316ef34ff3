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

    // The maximum's scale is at least this share of its value. Its softness and tolerance are shares of that scale.
    private const double ScaleOfExcess = 0.1, Softness = 0.5, Tolerance = 1e-5;

    // The prices of a spot, unless they are given, in what a spot of the optimum is worth.
    private static readonly Vec Prices = [0.1, 0.6, 3];

    private readonly Loss[] terms = [.. problem.Objectives.Select(part => part.Loss)];

    public IEnumerable<TradeOff> Run(Vec? given, bool[] isTarget)
    {
        var first = DenseOptimum.Of(problem).Last();
        var optimum = problem.PlanOf(first.Weights);
        var typical = Math.Max(optimum.Objective, LeastScale * problem.ObjectiveOfNoDose) / terms.Length;
        var lambdas = settings.Lambdas ?? (typical / Math.Max(1, optimum.SpotCount) * Prices);
        var dense = first;
        foreach (var point in given is null ? Sweep(first, isTarget) : [given])
        {
            dense = Optimise(dense, Scalarised(point, dense, typical));
            foreach (var tradeOff in Thin(dense, point, lambdas))
            {
                yield return tradeOff;
            }
        }
    }

    private Loss Scalarised(Vec point, MultiplierState near, double typical)
    {
        if (settings.Scalarisation == Scalarisation.WeightedSum)
        {
            return Sum(point);
        }

        var scale = Math.Max(typical, ScaleOfExcess * (Values(near) - point).Max());
        var equalShares = Vec.Filled(terms.Length, 1.0 / terms.Length);
        return new MaxLoss(terms, point.Raw, equalShares.Raw, Softness * scale, Tolerance * scale);
    }

    // The search takes long steps, so it needs the maximum as soft as it began.
    private MultiplierState Optimise(MultiplierState from, Loss goal)
    {
        var end = DenseOptimum.Of(problem, from.Lagrangian with { Goal = goal }, from.Weights).Last();
        return (goal, end.Lagrangian.Goal) is (MaxLoss soft, MaxLoss revised)
            ? end with { Lagrangian = end.Lagrangian with { Goal = revised with { Softness = soft.Softness } } }
            : end;
    }

    // Each price starts from the plan for the one below it.
    private IEnumerable<TradeOff> Thin(MultiplierState dense, Vec point, Vec lambdas)
    {
        var engine = problem.Engine(dense.Lagrangian, problem.Deliverable);
        ValueList<StructureValue> named =
            [.. problem.Objectives.Zip(point, (part, value) => new StructureValue(part.Structure, value))];
        var weights = dense.Weights;
        foreach (var lambda in lambdas.Order())
        {
            var end = engine.AtAPrice(weights, lambda).Last();
            weights = end.Point.X;
            engine = engine with { Memory = end.Memory };
            if (Enforced(dense.Lagrangian, weights) is { } settled)
            {
                yield return new(problem.PlanOf(settled), named, lambda);
            }
        }
    }

    private double[]? Enforced(Lagrangian objective, double[] weights)
    {
        if (!objective.HasMultipliers)
        {
            return weights;
        }

        var last = problem.Enforce(objective, weights).Last();
        return last.IsSettled ? last.Weights : null;
    }

    // Each reference point is what a weighted sum achieves with no sparsity. A point above the front would let a
    // structure whose objective is already near zero pin the maximum, and leave the others to drift.
    private IEnumerable<Vec> Sweep(MultiplierState dense, bool[] isTarget)
    {
        var balances = Enumerable.Range(0, settings.Balances).Select(i => Weights(i / (settings.Balances - 1.0)));
        return settings.Scalarisation == Scalarisation.WeightedSum
            ? balances
            : balances.Scan(dense, (before, weights) => Optimise(before, Sum(weights))).Select(Values);

        Vec Weights(double share) => [.. isTarget.Select(target => target ? 1 : Math.Pow(Tilt, 2 * share - 1))];
    }

    private SumLoss Sum(Vec weights) => new(terms, (1 / weights.Sum() * weights).Raw);

    private Vec Values(MultiplierState at) => [.. problem.PlanOf(at.Weights).Objectives.Select(part => part.Value)];
}
