namespace L0Notebooks;

/// <summary>How a cooling runs. It is bounded by arithmetic, not by the clock, so that it can be repeated.</summary>
/// <param name="Margin">The unit of temperature.</param>
/// <param name="Passes">The passes of exchanges that can be afforded.</param>
/// <param name="Stages">The models that they are shared among.</param>
/// <param name="PassesEach">The passes on each of those.</param>
internal sealed record Schedule(double Margin, int Passes, int Stages, int PassesEach);

/// <summary>One state of simulated annealing.</summary>
/// <param name="Best">The best point so far.</param>
/// <param name="Aim">What is lowered.</param>
/// <param name="Walker">The warm point, which passes from model to model so that each brings fresh candidates.</param>
/// <param name="Schedule">Null until the first model has been measured.</param>
/// <param name="Stage">The stages done.</param>
internal sealed record AnnealState(Progress Best, Aim Aim, Point Walker, Schedule? Schedule = null, int Stage = 0)
{
    public bool IsDone => Stage >= Schedule?.Stages || Best.Point.IsUnbounded;
}

/// <summary>One slow cooling across many models.</summary>
internal static class Annealing
{
    // Temperatures, in margins. A tiny model can afford any heat.
    private const double Hottest = 0.5, Coldest = 0.08, HottestWhenTiny = 2;

    // What an effort of 1 may spend.
    private const double Operations = 1e11;
    private const int MostPasses = 180;

    /// <summary>The best point so far after each model.</summary>
    public static IEnumerable<Progress> Run(SearchProblem problem, Progress start, Aim aim, Scratch scratch)
    {
        if (PartSearch.IsNeeded(problem, start.Point))
        {
            return AnnealingInParts.Run(problem, start, aim, scratch);
        }

        return Sequences
            .Unfold(new AnnealState(start, aim, start.Point), at => Step(problem, at, scratch), at => at.IsDone)
            .Select(state => state.Best);
    }

    /// <summary>Runs one stage of the cooling on a model at the walker.</summary>
    public static AnnealState Step(SearchProblem problem, AnnealState state, Scratch scratch)
    {
        var aim = state.Aim;
        var moves = Moves.At(problem, state.Walker, state.Best.Memory, scratch);
        if (state.Schedule is null)
        {
            moves.Polish(aim, mostPasses: 1);
        }

        var schedule = state.Schedule ?? ScheduleFor(moves, problem.Effort);
        if (schedule.Stages == 0)
        {
            return state with { Best = new(state.Best.Point, moves.Memory, Phase.Refining), Schedule = schedule };
        }

        for (var pass = 0; pass < schedule.PassesEach; pass++)
        {
            var done = (state.Stage * schedule.PassesEach + pass + 1.0) / (schedule.Stages * schedule.PassesEach);
            moves.Pass(aim, Temperature(schedule, moves.IsTiny, done));
        }

        var isLast = state.Stage == schedule.Stages - 1;
        Proposal?[] proposals = isLast ? Quench(moves, aim) : [moves.Best];
        var warm = moves.Model.Snapshot();
        var best = state.Best.Point;
        foreach (var proposal in proposals.OfType<Proposal>())
        {
            best = Better(problem, aim, best, proposal, scratch);
        }

        var walker = isLast ? best : NextWalker(problem, warm, best, scratch);
        return new(new(best, moves.Memory, Phase.Refining), aim, walker, schedule, state.Stage + 1);
    }

    private static Schedule ScheduleFor(Moves moves, double effort)
    {
        var passes = moves.AffordablePasses(effort, Operations, MostPasses);
        var margin = moves.Margin();
        var stages = margin > moves.Model.Noise ? passes / moves.PassesPerModel : 0;
        return new(margin, passes, stages, moves.PassesPerModel);
    }

    // A short walk cannot undo much heat, so it starts cooler.
    private static double Temperature(Schedule schedule, bool isTiny, double shareDone)
    {
        var hottest = isTiny ? HottestWhenTiny : Math.Min(Hottest, Coldest * Math.Sqrt(schedule.Passes / 4.0));
        return schedule.Margin * hottest * Math.Pow(Coldest / hottest, shareDone);
    }

    // Polishes at zero temperature. The best that was seen while warm still counts if it is better.
    private static Proposal?[] Quench(Moves moves, Aim aim)
    {
        var warm = moves.Best;
        moves.Polish(aim);
        return warm?.Merit < moves.Best?.Merit ? [warm, moves.Best] : [moves.Best];
    }

    private static Point Better(SearchProblem problem, Aim aim, Point best, Proposal proposal, Scratch scratch)
    {
        var isPromising = proposal.Merit < problem.Merit(aim, best) - problem.Noise(best);
        if (!isPromising)
        {
            return best;
        }

        var point = proposal.Judge(problem, scratch);
        return problem.Beats(aim, point, best) ? point : best;
    }

    // Far from where it was built, a model can be badly wrong; the walk then resumes from the best point.
    private static Point NextWalker(SearchProblem problem, Snapshot warm, Point best, Scratch scratch)
    {
        if (problem.Oracle.IsCurved)
        {
            return best;
        }

        var point = problem.At(warm.Spread(), scratch);
        return double.IsFinite(point.Value) ? point : best;
    }
}
