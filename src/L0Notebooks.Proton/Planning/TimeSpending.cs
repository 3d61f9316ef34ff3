namespace L0Notebooks.Proton;

/// <summary>
/// Spends what is left of the allowance on the time within layers. At a price for a second, each spot costs its own
/// time and the detour to it, and each proton its time on the beam. The price rises for as long as the plan is good.
/// </summary>
/// <param name="problem">The case and the request.</param>
/// <param name="region">The weights, within the layers chosen.</param>
internal sealed class TimeSpending(PlanProblem problem, Region region)
{
    // Choosing spots again is costly, and a refit is cheap.
    private const int SpotBisections = 3, WeightBisections = 7;

    // The revisions of the multipliers after which a price is given up.
    private const int Revisions = 8;

    // With no ceiling, the first price is as if the objective might rise by this share.
    private const double NotionalRoom = 0.02;

    // No spot saves less than this share of what the slowest does.
    private const double LeastSize = 1e-3;

    private Machine Machine => problem.Settings.Machine;

    private bool SpotsTakeTime => Machine.SpotSeconds > 0 || Machine.Travels;

    public IEnumerable<PlanState> Run(PlanState start)
    {
        if (problem.Settings.Method != PlanMethod.Search)
        {
            return DropSpots(start);
        }

        var first = new PriceSearch(start, start, FirstPrice(start));
        return Search(first, ChooseSpots, SpotBisections)
            .Prepend(first)
            .Then(Finish)
            .Select(at => at.Best with { Lagrangian = at.Best.Lagrangian with { WeightPrice = 0 } });
    }

    // The objective is convex in the time saved, so the last second costs more than this average over all of them.
    private static double FirstPrice(PlanState start)
    {
        var objective = start.Plan.Objective;
        var room = double.IsFinite(start.Ceiling) ? start.Ceiling - objective : NotionalRoom * objective;
        return Math.Max(0, room) / (start.Plan.Time!.Scanning + start.Plan.Time.BeamOn);
    }

    // A price moves spots in jumps, and leaves room. The price of weight alone can end on the ceiling, so it is set
    // for the spots on either side of the last jump, and for as few spots as fit.
    private IEnumerable<PriceSearch> Finish(PriceSearch priced)
    {
        var price = priced.Low > 0 ? priced.Low : priced.Next;
        return PriceWeight(priced.Best, priced.From)
            .Then(at => priced.Missed is { } missed ? PriceWeight(at.Best, missed) : [])
            .Then(at => DropSpots(priced.From)
                .Prepend(priced.From)
                .Select(thinned => at with { From = thinned })
                .Then(thinned => PriceWeight(thinned.Best, thinned.From)));

        IEnumerable<PriceSearch> PriceWeight(PlanState best, PlanState from)
        {
            var start = new PriceSearch(best.KeepsDose ? PriceSearch.Quicker(best, from) : from, from, price);
            return Search(start, Refit, WeightBisections).Prepend(start);
        }
    }

    private IEnumerable<PlanState> DropSpots(PlanState start)
    {
        if (!SpotsTakeTime)
        {
            return [];
        }

        var sizes = SpotSizes(start.Plan).Sizes;
        if (start.Lagrangian.HasAllowances)
        {
            return new AllowanceSearch(problem, EngineOf).Run(start);
        }

        var engine = EngineOf(start.Lagrangian) with { Memory = start.Memory };
        var ceiling = start.Ceiling + start.Lagrangian.WeightPrice * start.Weights.Sum();
        return engine.Fewest(start.Weights, ceiling).Scan(start, (state, progress) => state.After(progress, problem));

        Engine EngineOf(Lagrangian objective) => problem.Engine(objective, region, sizes: sizes);
    }

    private IEnumerable<PriceSearch> Search(
        PriceSearch start, Func<PlanState, double, IEnumerable<Progress>> solve, int bisections) =>
        Sequences.Repeat(start, at => Try(at, solve), at => at.IsDone(bisections));

    private IEnumerable<PriceSearch> Try(PriceSearch at, Func<PlanState, double, IEnumerable<Progress>> solve)
    {
        var priced = at.From.Lagrangian.Renewed() with { WeightPrice = at.Next * Machine.SecondsPerWeight };
        return solve(at.From with { Lagrangian = priced }, at.Next)
            .Select(priced.At)
            .Then(last => last.Lagrangian.Holds(last.Weights) ? [] : Mend(last))
            .Meanwhile(at, last => at.After(at.From.After(last, problem)));
    }

    private IEnumerable<MultiplierState> Mend(MultiplierState start) => start.Lagrangian
        .Revised(start.Weights)
        .Solve(start.Weights, (revised, weights) => problem.Engine(revised, region).Refit(weights), Revisions);

    private IEnumerable<Progress> Refit(PlanState state, double price) =>
        problem.Engine(state, region).Refit(state.Weights);

    private IEnumerable<Progress> ChooseSpots(PlanState state, double price)
    {
        var (sizes, seconds) = SpotSizes(state.Plan);
        var engine = problem.Engine(state.Lagrangian, region, sizes: sizes);
        return Refit(state, price)
            .Then(fitted => (engine with { Memory = fitted.Memory }).AtAPrice(fitted.Point.X, price * seconds));
    }

    // What each spot adds to a plan's time, in units of what one in use adds on average. All are 1 with no travel.
    private (double[]? Sizes, double Seconds) SpotSizes(Plan plan)
    {
        if (!Machine.Travels)
        {
            return (null, Machine.SpotSeconds);
        }

        double[] seconds = [.. Detours.Of(plan).Select(detour => Machine.SpotSeconds + detour)];
        var least = LeastSize * seconds.Max();
        var usual = seconds.Where((_, j) => plan.Weights[j] > 0).Average(own => Math.Max(own, least));
        return usual > 0 ? ([.. seconds.Select(own => Math.Max(own, least) / usual)], usual) : (null, 0);
    }
}
