namespace L0Notebooks.Proton;

/// <summary>The paper's multiobjective model, with each structure's objectives as one fᵢ.</summary>
public static class MultiobjectivePlanning
{
    /// <summary>
    /// A lazy sequence with a plan for each balance and λ. A plan whose spots cannot keep the dose constraints is
    /// left out.
    /// </summary>
    public static IEnumerable<TradeOff> TradeOffs(this ProtonCase protonCase, TradeOffSettings? settings = null) =>
        protonCase.TradeOffs(settings, CancellationToken.None);

    /// <summary>The same, ending as soon as a token fires.</summary>
    public static IEnumerable<TradeOff> TradeOffs(
        this ProtonCase protonCase, TradeOffSettings? settings, CancellationToken stop)
    {
        settings ??= new();
        var plain = new PlanSettings { MinWeight = settings.MinWeight, Machine = settings.Machine };
        Planning.Checked(protonCase, plain, stop);
        Require.That(
            !protonCase.HasDynamicArc,
            $"Trade-offs between structures need a dose matrix, which an arc lacks. Vary its penalties instead.");
        string[] names = [.. protonCase.ForFitting(stop).Objectives().Select(part => part.Structure)];
        bool[] isTarget = [.. names.Select(name => protonCase.Structure(name).Kind == StructureKind.Target)];
        Require.That(
            settings.Point is not null || isTarget.Distinct().Count() == 2,
            $"Sweeping the balance needs objectives on both a target and an organ.");
        var point = settings.Point is { } given ? InOrder(given, names, settings.Scalarisation) : null;
        return Watcher.Steps("Trading off", Plans, latest => $"{latest.Plan}", stop);

        IEnumerable<TradeOff> Plans(CancellationToken token) => Sequences
            .Defer(() => Verification.Optimum(new(protonCase, plain, token)).TakeLast(1))
            .SelectMany(fit => new Scalariser(fit.Problem, settings).Run(fit.State.AtOptimum, point, isTarget))
            .UntilCancelled(token);
    }

    /// <summary>The plans that no other beats in target, organ and spots at once.</summary>
    public static ValueList<TradeOff> NonDominated(this IEnumerable<TradeOff> tradeOffs) =>
        tradeOffs.DistinctBy(Criteria).NonDominated(Criteria);

    /// <summary>
    /// Among the non-dominated plans within the limits, the one nearest the ideal, with each criterion scaled to its
    /// range.
    /// </summary>
    /// <exception cref="InfeasibleException">No plan is within the limits.</exception>
    public static TradeOff Pick(
        this IEnumerable<TradeOff> tradeOffs,
        double maxTarget = double.PositiveInfinity,
        double maxOrgan = double.PositiveInfinity,
        int maxSpots = int.MaxValue)
    {
        Require.That(!double.IsNaN(maxTarget) && !double.IsNaN(maxOrgan), $"A limit is NaN.");
        var front = tradeOffs.NonDominated();
        Vec[] all = [.. front.Select(Criteria)];
        var allowed = front.Where(t => t.Target <= maxTarget && t.Organ <= maxOrgan && t.SpotCount <= maxSpots);
        return allowed.MinBy(t => Criteria(t).Select(SquaredShareOfRange).Sum())
            ?? throw new InfeasibleException($"None of the {front.Count} non-dominated plans is within the limits.");

        double SquaredShareOfRange(double value, int criterion)
        {
            var least = all.Min(criteria => criteria[criterion]);
            var most = all.Max(criteria => criteria[criterion]);
            return most > least ? Math.Pow((value - least) / (most - least), 2) : 0;
        }
    }

    private static Vec InOrder(ValueList<StructureValue> given, string[] names, Scalarisation scalarisation)
    {
        Require.That(
            given.Select(part => part.Structure).Order().SequenceEqual(names.Order()),
            $"The point needs one value for each of {string.Join(", ", names.Select(n => $"'{n}'"))}, and no other.");
        Vec point = [.. names.Select(name => given.First(part => part.Structure == name).Value)];
        Require.Finite(point, "The point");
        Require.That(
            scalarisation == Scalarisation.Gerstewitz || (point.Min() >= 0 && point.Max() > 0),
            $"Weights must not be negative, nor all zero.");
        return point;
    }

    private static Vec Criteria(TradeOff tradeOff) => [tradeOff.Target, tradeOff.Organ, tradeOff.SpotCount];
}
