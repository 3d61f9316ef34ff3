using L0Notebooks.Numerics;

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
            return DropSpots(start, price: 0);
        }

        var first = new PriceSearch(start, start, FirstPrice(start));
        return Search(first, ChooseSpots, SpotBisections)
            .Prepend(first)
            .Then(Finish)
            .Select(at => at.Best);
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
            .Then(at => DropSpots(priced.From, priced.Low)
                .Prepend(priced.From)
                .Select(thinned => at with { From = thinned })
                .Then(thinned => PriceWeight(thinned.Best, thinned.From)));

        IEnumerable<PriceSearch> PriceWeight(PlanState best, PlanState from)
        {
            var start = new PriceSearch(best.KeepsDose ? PriceSearch.Quicker(best, from) : from, from, price);
            return Search(start, Refit, WeightBisections).Prepend(start);
        }
    }

    private IEnumerable<PlanState> DropSpots(PlanState start, double price)
    {
        if (!SpotsTakeTime)
        {
            return [];
        }

        var stated = Priced(start, price) with { Sizes = SpotSizes(start.Plan).Sizes };
        var ceiling = start.Ceiling + price * Machine.SecondsPerWeight * start.Weights.Sum();
        return start.Following(stated.Fewest(start.Estimate, ceiling), problem);
    }

    private IEnumerable<PriceSearch> Search(
        PriceSearch start, Func<PlanState, double, IEnumerable<Estimate>> solve, int bisections) => Sequences.Repeat(
            start,
            at => solve(at.From, at.Next).Meanwhile(at, last => at.After(at.From.After(last, problem))),
            at => at.IsDone(bisections));

    private IEnumerable<Estimate> Refit(PlanState state, double price) => Priced(state, price).Refit(state.Estimate);

    private IEnumerable<Estimate> ChooseSpots(PlanState state, double price)
    {
        var (sizes, seconds) = SpotSizes(state.Plan);
        var stated = Priced(state, price) with { Sizes = sizes };
        return (stated with { MostRevisions = 1 }).Refit(state.Estimate)
            .Then(fitted => stated.AtAPrice(fitted, price * seconds))
            .Then(chosen => stated.Holds(chosen.X) ? [] : stated.Refit(chosen));
    }

    // The time on the beam is a further row of the matrix, which sums the weights.
    private LossProblem Priced(PlanState state, double price)
    {
        var stated = problem.InSpots(state, region) with { MostRevisions = Revisions };
        var (map, perWeight) = (stated.Map, price * Machine.SecondsPerWeight);
        var ones = new DenseMap(1, map.Columns, Vec.Filled(map.Columns, 1).Raw);
        var beamOn = new MeanTerm(new([map.Rows], Volumes: [1]), Level: 0, perWeight, Squared: false);
        return perWeight == 0
            ? stated
            : stated with { Map = new StackedMap([map, ones]), Loss = new SumLoss([stated.Loss, beamOn]) };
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
