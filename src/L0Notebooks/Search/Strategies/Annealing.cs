namespace L0Notebooks;

/// <summary>One state of simulated annealing.</summary>
/// <param name="Best">The best point so far.</param>
/// <param name="Aim">What is lowered.</param>
/// <param name="Walker">The warm point, which passes from model to model so that each brings fresh candidates.</param>
/// <param name="Cooling">Null until the first model has been measured.</param>
/// <param name="Stage">The stages done.</param>
internal sealed record AnnealState(Progress Best, Aim Aim, Point Walker, Cooling? Cooling = null, int Stage = 0)
{
    public bool IsDone => Stage >= Cooling?.Stages || Best.Point.IsUnbounded;
}

/// <summary>One slow cooling across many models. Arithmetic bounds it, not the clock, so it can be repeated.</summary>
internal static class Annealing
{
    // Temperatures, in margins. A tiny model can afford any heat.
    private const double Hottest = 0.5, Coldest = 0.08, HottestWhenTiny = 2;

    // What an effort of 1 may spend on each part of the support.
    private const double Operations = 1e11;
    private const int MostPasses = 180;

    /// <summary>The best point so far after each stage.</summary>
    public static IEnumerable<Progress> Run(Solver solver, Progress start, Aim aim, Scratch scratch) => Sequences
        .Unfold(new AnnealState(start, aim, start.Point), at => Step(solver, at, scratch), at => at.IsDone)
        .Select(state => state.Best);

    /// <summary>Runs one stage of the cooling on the models at the walker.</summary>
    public static AnnealState Step(Solver solver, AnnealState state, Scratch scratch)
    {
        var problem = solver.Problem;
        var visit = solver.Visit(state.Best with { Point = state.Walker }, state.Aim, state.Cooling, Cool, scratch);
        var cooling = visit.Result!;
        var best = cooling.Stages > 0 && visit.Best is { } proposal
            ? Better(problem, state.Aim, state.Best.Point, proposal, scratch)
            : state.Best.Point;
        var walker = state.Stage + 1 < cooling.Stages ? NextWalker(problem, visit.Last, best, scratch) : best;
        return new(new(best, visit.Memory, Phase.Refining), state.Aim, walker, cooling, state.Stage + 1);

        Cooling Cool(Cooling? known, Moves moves, Aim aim)
        {
            if (known is null)
            {
                moves.Polish(aim, mostPasses: 1);
            }

            var schedule = known ?? CoolingFor(moves, problem.Effort);
            moves.Cool(aim, schedule, state.Stage);
            return schedule;
        }
    }

    // A short walk cannot undo much heat, so it starts cooler.
    private static Cooling CoolingFor(Moves moves, double effort)
    {
        var passes = moves.AffordablePasses(effort, Operations, MostPasses);
        var margin = moves.Margin();
        var stages = margin > moves.Model.Noise ? passes / moves.PassesPerModel : 0;
        var hottest = moves.IsTiny ? HottestWhenTiny : Math.Min(Hottest, Coldest * Math.Sqrt(passes / 4.0));
        return new(margin * hottest, Coldest / hottest, moves.PassesPerModel, stages);
    }

    private static Point Better(SearchProblem problem, Aim aim, Point best, Proposal proposal, Scratch scratch)
    {
        var isPromising = proposal.Merit < problem.Merit(aim, best) - problem.Noise(best);
        var point = isPromising ? proposal.Judge(problem, scratch) : best;
        return problem.Beats(aim, point, best) ? point : best;
    }

    // Far from where it was built, a model can be badly wrong; the walk then resumes from the best point.
    private static Point NextWalker(SearchProblem problem, Proposal warm, Point best, Scratch scratch)
    {
        var point = warm.Refitted ?? (problem.Oracle.IsCurved ? best : problem.At(warm.Snapshot.Spread(), scratch));
        return double.IsFinite(point.Value) ? point : best;
    }
}
