using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>A place on a front of two objectives where one support gives way to another.</summary>
internal sealed record Join(ValueList<int> Before, ValueList<int> After, double Place);

/// <summary>A survey, the joins found in it, how many more get a search, and whether there are none left.</summary>
internal sealed record JoinState(Survey Survey, ImmutableList<Join> Joins, int SearchesLeft, bool IsDone = false);

/// <summary>
/// Finds the ends of the pieces of a front of two objectives. Reference points that differ along (1, 1) give the same
/// answer, so each has a place r₁ − r₂. Between neighbours on different supports there is a place where the two do
/// equally well. The answers just either side of it are the pieces' ends, whether the front bends there or jumps,
/// unless they turn up a third support.
/// </summary>
internal static class Joins
{
    // A search at a join can always turn up more of them, so only one for every so many points gets one. The rest are
    // placed among the supports that are known.
    private const int PointsForASearch = 5;

    // A join is placed to this share of the distance at which its two sides are then solved.
    private const double Precision = 0.1;

    /// <summary>The survey after each join.</summary>
    public static IEnumerable<Survey> Run(ParetoProblem problem, Survey start, Scratch scratch)
    {
        var first = new JoinState(start, [], SearchesLeft: 1 + start.Points.Count / PointsForASearch);
        return Sequences.Unfold(first, at => Step(problem, at, scratch), at => at.IsDone).Select(at => at.Survey);
    }

    /// <summary>Finds the join between the two neighbours that are furthest apart and have none yet.</summary>
    public static JoinState Step(ParetoProblem problem, JoinState state, Scratch scratch)
    {
        var survey = state.Survey;
        var aside = Math.Max(Survey.Finest, survey.Error) * survey.Ranges.Max();
        Answer[] ordered = [.. survey.Probes.OrderBy(Place)];
        var open = ordered.Zip(ordered.Skip(1)).Where(pair => NeedsJoin(pair.First, pair.Second)).ToArray();
        if (open.Length == 0)
        {
            return state with { IsDone = true };
        }

        var (before, after) = open.MaxBy(pair => Place(pair.Second) - Place(pair.First));
        var place = Balance(problem, before, after, aside, scratch);
        var depth = state.SearchesLeft > 0 ? Depth.Local : Depth.Starts;
        var joined = survey
            .With(problem, ReferenceAt(before, place - aside), scratch, depth)
            .With(problem, ReferenceAt(after, place + aside), scratch, Depth.Starts);
        return new(joined, state.Joins.Add(new(before.At.Units, after.At.Units, place)), state.SearchesLeft - 1);

        bool NeedsJoin(Answer first, Answer second)
        {
            var (from, to) = (Place(first) - 2 * aside, Place(second) + 2 * aside);
            bool IsTheirs(Join join) => join.Before.Equals(first.At.Units) && join.After.Equals(second.At.Units);
            var areApart = !first.At.Units.Equals(second.At.Units) && Place(second) - Place(first) > 3 * aside;
            return areApart && !state.Joins.Exists(join => IsTheirs(join) && from <= join.Place && join.Place <= to);
        }
    }

    // An objective's own minimum answers the reference point that lies on it.
    private static double Place(Answer answer)
    {
        var reference = answer.Setting.Faces.Count == 1 ? answer.Point.Objectives : answer.Setting.Vector;
        return reference[0] - reference[1];
    }

    private static Vec ReferenceAt(Answer near, double place)
    {
        var values = near.Point.Objectives;
        var shift = (place - (values[0] - values[1])) / 2;
        return [values[0] + shift, values[1] - shift];
    }

    // Newton's method, safeguarded by bisection. Where one support does better all the way, it ends at the other's own
    // answer, which the first then replaces.
    private static double Balance(ParetoProblem problem, Answer before, Answer after, double aside, Scratch scratch)
    {
        var (from, to) = (Place(before), Place(after));
        var first = new Bracket(from, to, Place: (from + to) / 2, Moved: to - from, before.At, after.At);
        return Sequences
            .Unfold(first, at => Narrowed(problem, at, before, after, scratch), at => at.Moved <= Precision * aside)
            .Last().Place;
    }

    private static Bracket Narrowed(ParetoProblem problem, Bracket at, Answer before, Answer after, Scratch scratch)
    {
        var scalarised = problem.For(Setting.OfReference(ReferenceAt(before, at.Place), problem.Count));
        var first = Minimax.Refit(scalarised, scalarised.Near(at.First, before.At.X, scratch), scratch);
        var second = Minimax.Refit(scalarised, scalarised.Near(at.Second, after.At.X, scratch), scratch);
        var lead = scalarised.ToBeat(first) - scalarised.Merit(second);
        var (from, to) = lead > 0 ? (at.From, at.Place) : (at.Place, at.To);

        // Moving the place changes each merit at a rate that its multipliers give.
        var step = -lead / (second.Shares[0] - first.Shares[0]);
        var isSafe = at.Place + step >= from && at.Place + step <= to && Math.Abs(step) <= at.Moved / 2;
        var next = isSafe ? at.Place + step : (from + to) / 2;
        return new(from, to, next, Math.Abs(next - at.Place), first, second);
    }

    /// <summary>The places between which a join lies, the next to try, and each support's latest minimum.</summary>
    private sealed record Bracket(double From, double To, double Place, double Moved, Saddle First, Saddle Second);
}
