using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Proton;

/// <summary>
/// The true fewest layers under a ceiling, for a convex objective. Dropping a layer never lowers the optimum, so a
/// layer that cannot go from one choice cannot go from any part of it, and most choices need not be tried.
/// </summary>
internal sealed class LayerEnumeration
{
    private readonly SearchProblem problem;
    private readonly int[] layerOf;
    private readonly Scratch scratch = new();

    public LayerEnumeration(ProtonCase protonCase)
    {
        var plan = new PlanProblem(protonCase, new(), CancellationToken.None);
        problem = plan.Relaxed.Smooth([]);
        layerOf = new DeliveryOrder(protonCase.Spots!).LayerOf;
    }

    /// <summary>The choices of layers that have been solved.</summary>
    public int Solved { get; private set; }

    /// <summary>The fewest layers. A number that is known to be enough saves work.</summary>
    public int Fewest(double ceiling, int enough)
    {
        int[] all = [.. layerOf.Distinct()];
        var optimum = Without([], problem.Start(scratch));
        return all.Length - MostDropped([], all, optimum, ceiling, best: all.Length - enough);
    }

    private int MostDropped(int[] dropped, int[] open, Point at, double ceiling, int best)
    {
        var droppable = new List<(int Layer, Point Point)>();
        for (var i = 0; i < open.Length && dropped.Length + droppable.Count + open.Length - i > best; i++)
        {
            var point = Without([.. dropped, open[i]], at);
            if (point.Value <= ceiling)
            {
                droppable.Add((open[i], point));
            }
        }

        // The costliest go first, since they leave the least room for others.
        var ordered = droppable.OrderByDescending(one => one.Point.Value).ToArray();
        best = Math.Max(best, dropped.Length);
        for (var i = 0; i < ordered.Length && dropped.Length + ordered.Length - i > best; i++)
        {
            int[] later = [.. ordered.Skip(i + 1).Select(one => one.Layer)];
            best = MostDropped([.. dropped, ordered[i].Layer], later, ordered[i].Point, ceiling, best);
        }

        return best;
    }

    private Point Without(int[] dropped, Point start)
    {
        Solved++;
        var within = problem with { Region = problem.Region.Only(j => !dropped.Contains(layerOf[j])) };
        var first = within.At(within.Region.Clamp(start.X), scratch);
        return Newton.Run(within, NewtonGoal.Optimum, first, scratch).Last().Point;
    }
}
