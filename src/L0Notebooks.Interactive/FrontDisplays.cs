using L0Notebooks.Plots;

namespace L0Notebooks.Interactive;

/// <summary>How multiobjective searches and fronts look in a notebook.</summary>
internal static class FrontDisplays
{
    private static readonly (string Heading, Func<FrontPoint, object?> Cell)[] PointColumns =
    [
        ("objectives", point => point.Objectives),
        ("x", point => point.X),
        ("size", point => point.Size),
        ("setting", point => point.Setting),
        ("multipliers", point => point.Multipliers),
        ("gap", point => point.Gap),
        ("found", Standing),
    ];

    public static void Register()
    {
        Show.Value<SparseMultiobjectiveProblem>(problem => Html.Facts(
        [
            ("minimise", "each f + λ·size"),
            .. problem.Objectives.Select((f, i) => ($"f{i + 1}", (object?)f)),
            ("λ", problem.Lambda),
            ("most in use", problem.MaxSize),
            ("variables", problem.Dimension),
            ("lower bounds", problem.Bounds.Lower),
            ("upper bounds", problem.Bounds.Upper),
            ("constraints", problem.Constraints),
            ("always in", problem.AlwaysIn),
            ("groups", problem.Groups),
        ]));
        Show.Sequence(PointColumns);
        Show.Sequence<FrontPiece>(
            ("support", piece => piece.Support),
            ("size", piece => piece.Size),
            ("points", piece => piece.Points.Count),
            ("from", piece => piece.Points[0].Objectives),
            ("to", piece => piece.Points[^1].Objectives));
        Show.Sequence<ParetoFront>(
            ("points", front => front.Points.Count),
            ("pieces", front => front.Pieces.Count),
            ("uncertainty", front => front.Uncertainty));
        Show.Value<ParetoFront>(Front);
    }

    private static string Standing(FrontPoint point) => point switch
    {
        { Reason: not StopReason.Stationary } => Words.Of(point.Reason),
        { Convexity: Convexity.Disproved } => "best found; not convex",
        { IsExact: true, Convexity: Convexity.NotDisproved } => "exact, if convex",
        _ => point.IsExact ? "exact" : "best found",
    };

    private static Html Front(ParetoFront front)
    {
        var shown = front.Points is [{ Objectives.Count: > 1, Multipliers.Count: <= 3 }, ..]
            ? Displays.Drawn(Charts.Front(front))
            : Show.Rows(front.Points, PointColumns);
        return front.IsInterrupted ? Html.Element("p", "Interrupted before it was fully refined.") + shown : shown;
    }
}
