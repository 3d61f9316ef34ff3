using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Takes a point of the relaxation into the region, where each variable is 0 or beyond its floor.</summary>
internal static class Floors
{
    /// <summary>
    /// Sends the variables under their floors, the lightest first, to zero or to the floor, whichever costs less after
    /// a refit. A point with none is returned as it is. If the constraints allow neither, the value is infinite.
    /// </summary>
    public static Point Round(SearchProblem problem, Point at, Scratch scratch)
    {
        var region = problem.Region;
        if (region.Contains(at.X))
        {
            return at;
        }

        var under = Indices.NonZero(at.X).Where(j => !region.Holds(j, at.X[j])).ToHashSet();
        var model = Models.At(problem with { Region = region.Relaxed(under.Contains) }, at, [], scratch);
        var waiting = Indices.Where(model.Columns.Length, k => under.Contains(model.Columns[k])).ToList();
        while (waiting.Count > 0 && model.IsFeasible)
        {
            var lightest = waiting.MinBy(k => Math.Abs(model[k]));
            waiting.Remove(lightest);
            Round(model, lightest, region);
        }

        return model.IsFeasible
            ? Newton.Refit(problem, problem.At(model.Snapshot().Spread(), scratch), scratch)
            : at with { Value = double.PositiveInfinity };
    }

    private static void Round(LocalModel model, int k, Region region)
    {
        var j = model.Columns[k];
        model.Bound(k, region.Lower[j], region.Upper[j]);
        var floor = Math.Clamp(model[k], region.Lower[j], region.Upper[j]);
        if (model.InUse(k) && floor != model[k])
        {
            var cheaper = model.CostOfHolding(k, floor) < model.CostOfHolding(k, 0) ? floor : 0;
            model.Hold(k, cheaper);
            model.Solve();
            if (!model.IsFeasible)
            {
                model.Hold(k, floor - cheaper);
                model.Solve();
            }
        }
    }
}
