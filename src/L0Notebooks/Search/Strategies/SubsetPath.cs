using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The best point of each size, by passing up and down through the sizes and keeping the best.</summary>
internal static class SubsetPath
{
    // What annealing may spend on one size, its heat in margins, and the share of that which is left at its end.
    private const double Operations = 4e7, Heat = 0.3, HeatWhenTiny = 1, HeatLeft = 0.04;
    private const int MostPasses = 40;

    // The whole matrix is read again once the value has fallen to this share, or the size has grown by this many.
    private const double ScoutingShare = 0.7;
    private const int ScoutingSizes = 4 * PathAgenda.Block;

    // The models that each lane builds in one step. With fewer, the lanes would often wait for each other.
    private const int ModelsPerLane = 8;

    private const int SketchedSizes = 32;

    // A curved objective takes several models to solve, so each of its variables counts as this many.
    private const int CurvedCost = 8;

    /// <summary>
    /// The states of a path up to a size, or to the number of variables if that is less. Once the value is down to
    /// <paramref name="enough"/>, nothing is added.
    /// </summary>
    public static IEnumerable<PathState> Run(
        SearchProblem problem, Memory memory, int maxSize, double enough, Scratch scratch) =>
        Start(problem, memory, maxSize, enough, scratch)
            .Then(state => Sketch(problem, state, scratch))
            .Then(state => OfferFromAbove(problem, state, scratch))
            .Then(state => Follow(problem, state.Doing(PathAgenda.Of(problem, state.Best.Top)), scratch));

    /// <summary>
    /// Points from the optimum down, where that is affordable. Growth alone stalls on columns that are all positive,
    /// and misses variables that help only together. Constraints can forbid any variable to come in alone, so there
    /// the first step towards the optimum stands in where that is not affordable.
    /// </summary>
    public static IEnumerable<Progress> FromAbove(SearchProblem problem, Progress at, Scratch scratch)
    {
        var isAffordable = CanAffordOptimum(problem);
        if (!isAffordable && problem.Rows is null)
        {
            return [];
        }

        var goal = isAffordable ? NewtonGoal.Optimum : NewtonGoal.Optimum with { MostSteps = 1 };
        var solver = new ModelSolver(problem);
        var origin = new Progress(problem.Start(scratch), at.Memory);
        return Newton.Run(problem.Relaxation, goal, origin.Point, scratch)
            .Select(iterate => iterate.Reason is null ? at : Rounded(origin.After(iterate)))
            .Then(optimum => solver.Shrink(optimum, new(LeastSize: 1), scratch));

        Progress Rounded(Progress optimum) => optimum.Point.IsUnbounded ? optimum : solver.Round(optimum, scratch);
    }

    /// <summary>Does the next leg on the agenda.</summary>
    public static PathState Step(SearchProblem problem, PathState state, Scratch scratch)
    {
        var rest = state with { Agenda = state.Agenda.Pop() };
        return state.Agenda.Peek() switch
        {
            Leg.Walk walk => Walk(problem, rest, walk, scratch),
            Leg.Recombine sizes => Recombine(problem, rest, sizes, scratch),
            Leg.Judge judged => Judge(problem, rest, judged, scratch),
            Leg.Refine refined => Refine(problem, rest, refined, scratch),
            Leg.Fork fork => Fork(rest, fork, scratch),
            Leg.Lanes lanes => Advance(problem, rest, lanes, scratch),
            Leg.Settle settle => rest with { Settled = settle.Size },
            var other => throw new InvalidOperationException($"{other} is no leg of a path."),
        };
    }

    private static IEnumerable<PathState> Follow(SearchProblem problem, PathState start, Scratch scratch) =>
        Sequences.Unfold(start, state => Step(problem, state, scratch), state => state.IsDone);

    private static IEnumerable<PathState> Start(
        SearchProblem problem, Memory memory, int maxSize, double enough, Scratch scratch)
    {
        var origin = problem.Start(scratch);
        var empty = Newton.Refit(problem, origin, scratch);
        var top = Math.Clamp(maxSize, (int)problem.Size(origin), problem.Dimension);
        var none = new Point(problem.Region.Origin, double.PositiveInfinity);
        var best = new BestBySize([.. Enumerable.Repeat(none, top + 1)], enough);
        yield return new(best.With(empty.IsUnbounded ? origin : empty, problem).With(empty, problem), memory);
    }

    // The way down from the optimum reaches the small sizes last, so a run that is stopped on it gets these instead.
    private static IEnumerable<PathState> Sketch(SearchProblem problem, PathState state, Scratch scratch)
    {
        if (!CanAffordOptimum(problem))
        {
            yield break;
        }

        var moves = Moves.At(problem, state.Best[state.Best.Bottom], state.Memory, scratch);
        var proposals = new List<Proposal>();
        for (var size = 1; size <= Math.Min(state.Best.Top, SketchedSizes); size++)
        {
            moves.Resize(Aim.AtMost(size));
            proposals.Add(moves.Current(Aim.AtMost(size)));
        }

        foreach (var proposal in proposals)
        {
            state = state.Offered(proposal.Judge(problem, scratch), problem);
            yield return state;
        }
    }

    private static IEnumerable<PathState> OfferFromAbove(SearchProblem problem, PathState start, Scratch scratch) =>
        FromAbove(problem, new(start.Best[start.Best.Bottom], start.Memory), scratch)
            .Scan(start, (state, at) => state.Offered(at.Point, problem) with { Memory = at.Memory });

    // Few of the variables of one sign are in use at the optimum, so only the others count.
    private static bool CanAffordOptimum(SearchProblem problem)
    {
        var (lower, upper, _) = problem.Region;
        var ofEitherSign = Indices.Where(problem.Dimension, j => lower[j] < 0 && upper[j] > 0).Length;
        return ofEitherSign * (problem.Oracle.IsCurved ? CurvedCost : 1) <= problem.Tuning.SmallProblemUpTo;
    }

    private static PathState Walk(SearchProblem problem, PathState state, Leg.Walk walk, Scratch scratch)
    {
        var (from, to, anneals) = walk;
        var start = state.Best[Math.Max(from, state.Best.Bottom)];
        var isUp = to > from;
        var isPointless = isUp ? start.Value <= state.Best.Enough : problem.Size(start) <= to;
        if (isPointless || Math.Max(from, to) < state.Best.Bottom || state.Walked.Contains((start, to)))
        {
            return state;
        }

        var hasFallen = start.Value < ScoutingShare * state.Scouted.Value;
        var hasMovedOn = hasFallen || from >= state.Scouted.Size + ScoutingSizes;
        var scouts = isUp && hasMovedOn;
        var moves = Moves.At(problem, start, state.Memory, scratch, quick: !scouts);
        var proposals = new List<Leg.Judge>();
        foreach (var size in SizesOf(walk, state.Best.Top))
        {
            var aim = Aim.AtMost(size);
            moves.Resize(aim);
            var passes = anneals || moves.IsTiny ? moves.AffordablePasses(problem.Effort, Operations, MostPasses) : 0;
            moves.Polish(aim);
            var hottest = passes == 0 ? 0 : (moves.IsTiny ? HeatWhenTiny : Heat) * moves.Margin();
            if (hottest > moves.Model.Noise)
            {
                moves.Cool(aim, Cooling.From(hottest, HeatLeft, passes));
            }

            proposals.Add(new(size, moves.Current(aim)));
        }

        return Judging(state, proposals) with
        {
            Memory = moves.Memory,
            Walked = state.Walked.Add((start, to)),
            Scouted = scouts ? (from, start.Value) : state.Scouted,
        };
    }

    // No walk comes down to the top size, so the one that leaves it anneals it too.
    private static IEnumerable<int> SizesOf(Leg.Walk walk, int top)
    {
        if (walk.To > walk.From)
        {
            return Enumerable.Range(walk.From + 1, walk.To - walk.From);
        }

        var first = walk.From == top ? top : walk.From - 1;
        return Enumerable.Range(walk.To, first - walk.To + 1).Reverse();
    }

    // Exchanges can lead a pass into one valley for many sizes on end. Plain selection gives starts that owe
    // nothing to them.
    private static PathState Recombine(SearchProblem problem, PathState state, Leg.Recombine sizes, Scratch scratch)
    {
        var wanted = state.Best.Points.Distinct().SelectMany(point => Indices.NonZero(point.X));
        var model = Models.At(problem, state.Best[sizes.Top], wanted, scratch);
        var random = scratch.GeneratorAt(state.Memory.Random);
        var plain = new VariableMoves(problem, model, state.Memory, random);
        var trial = new VariableMoves(problem, model.ForTrials(), state.Memory, random);
        var downAndUp = Enumerable.Range(0, sizes.Top + 1).Reverse().Concat(Enumerable.Range(1, sizes.Top));
        var proposals = new List<Leg.Judge>();
        foreach (var size in downAndUp)
        {
            var aim = Aim.AtMost(size);
            plain.Resize(aim);
            if (size >= sizes.Bottom)
            {
                trial.Model.Borrow(model);
                trial.Polish(aim);
                proposals.Add(new(size, trial.Current(aim)));
            }
        }

        return Judging(state, proposals) with { Memory = trial.Memory };
    }

    private static PathState Judging(PathState state, List<Leg.Judge> proposals) =>
        state.Doing(proposals.OrderBy(leg => leg.Proposal.Value));

    // A curved objective's model says too little to rule a proposal out, or to show that no move is left.
    private static PathState Judge(SearchProblem problem, PathState state, Leg.Judge leg, Scratch scratch)
    {
        var isCurved = problem.Oracle.IsCurved;
        if (!isCurved && !state.Best.IsBeatenBy(leg.Proposal.Value, leg.Size, problem))
        {
            return state;
        }

        var point = leg.Proposal.Judge(problem, scratch);
        var offered = state.Offered(point, problem);
        var isWorthRefining = isCurved && point.Value > state.Best.Enough;
        return isWorthRefining ? offered.Doing([new Leg.Refine(leg.Size, point)]) : offered;
    }

    private static PathState Refine(SearchProblem problem, PathState state, Leg.Refine leg, Scratch scratch)
    {
        // The passes keep coming back to the same supports.
        var start = (leg.Size, Support: new ValueList<int>(Indices.NonZero(leg.Point.X)));
        if (state.Refined.Contains(start) && leg.Visited.IsEmpty)
        {
            return state;
        }

        var at = new LocalSearchState(new(leg.Point, state.Memory), Aim.AtMost(leg.Size)) { Visited = leg.Visited };
        var next = LocalSearch.Step(new ModelSolver(problem), at, scratch);
        var offered = state.Offered(next.At.Point, problem) with
        {
            Memory = next.At.Memory,
            Refined = state.Refined.Add(start),
        };
        return next.IsDone ? offered : offered.Doing([leg with { Point = next.At.Point, Visited = next.Visited }]);
    }

    private static PathState Fork(PathState state, Leg.Fork fork, Scratch scratch)
    {
        scratch.CloseSecondLane();
        var random = scratch.GeneratorAt(state.Memory.Random);
        var lower = new PathState(state.Best, state.Memory with { Random = random.Split(), DropCosts = [] })
        {
            Refined = state.Refined,
        };
        var upper = state with { Agenda = [], Memory = state.Memory with { Random = random.State } };
        return state.Doing([new Leg.Lanes(upper.Doing(fork.Upper), lower.Doing(fork.Lower))]);
    }

    // The lanes are the same however many threads run them. A user's own function is called from one thread only.
    private static PathState Advance(SearchProblem problem, PathState state, Leg.Lanes lanes, Scratch scratch)
    {
        PathState[] both = [lanes.Upper, lanes.Lower];
        Scratch[] scratches = [scratch, scratch.SecondLane];
        var operations = problem.Oracle.IsBuiltIn ? double.MaxValue : 0;
        Workers.For(2, operations, lane => both[lane] = Advance(problem, both[lane], scratches[lane]));
        scratch.Stop.ThrowIfCancellationRequested();

        var (upper, lower) = (both[0], both[1]);
        var found = lower.Best.Points.Except(upper.Best.Points);
        var known = upper.Best.UnboundedAt(lower.Best.UnboundedFrom);
        var best = found.Aggregate(known, (points, point) => points.With(point, problem));
        return upper.IsDone && lower.IsDone
            ? upper with { Best = best, Agenda = state.Agenda, Refined = upper.Refined.Union(lower.Refined) }
            : state.Doing([new Leg.Lanes(upper, lower)]) with { Best = best };
    }

    private static PathState Advance(SearchProblem problem, PathState lane, Scratch scratch)
    {
        var models = 0;
        while (!lane.IsDone && models < ModelsPerLane)
        {
            models += lane.Agenda.Peek() is Leg.Judge ? 0 : 1;
            lane = Step(problem, lane, scratch);
        }

        return lane;
    }
}
