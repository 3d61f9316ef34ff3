using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// A depth-first search over supports. A node has some variables chosen and some still open, and the minimum over
/// all of them bounds it from below. It branches on the open variable that would be missed most, so the branch
/// without that variable soon falls to the bound. What doubles cannot judge is recorded as a doubt, never ruled out.
/// An instance is one enumeration's scratch, which the same steps from the start would rebuild.
/// </summary>
internal sealed class BranchAndBound
{
    // The arithmetic in one step, a fraction of a second's, and what judging a support counts as.
    private const double OperationsPerStep = 2e8, OperationsPerLeaf = 1e5;

    // After this many ties, rounding is too coarse for the tree to be worth finishing.
    private const int MostTies = 100;

    // The most arithmetic that goes on finding out whether a node's dependent variables are exactly so.
    private const double MostCheckOperations = 2e9;

    // An incumbent that has all but this share of the root's gain is compared with the root's true minimum.
    private const double NearRoot = 1e-3;

    private readonly ProofProblem problem;
    private readonly SearchTree tree;
    private readonly Dependencies dependencies;
    private readonly NodeRelaxations relaxations;
    private readonly Scratch scratch;
    private readonly List<Ending> endings = [];

    // The minimum with no limit on size and no bounds, where that can be computed.
    private readonly Lazy<Point>? unconstrained;
    private double operations;

    private BranchAndBound(
        ProofProblem problem, int size, Dependencies dependencies, int[] alwaysBasis, Scratch scratch)
    {
        this.problem = problem;
        this.dependencies = dependencies;
        this.scratch = scratch;
        var always = problem.Search.Region.AlwaysIn;
        tree = new(Root(problem, always, alwaysBasis), size, always, alwaysBasis, scratch.Stop);
        relaxations = new(problem, tree, scratch);
        int[] basis = [.. alwaysBasis, .. tree.RootElimination.Independent];
        var isBounded = BoundBy(tree.RootElimination);
        if (isBounded && tree.RootElimination.IsWellConditioned && !dependencies.FillRows(basis.Length))
        {
            var free = problem.Search with { Region = problem.Search.Region.WithoutBounds(), Rows = null };
            unconstrained = new(() => Leaves.Refine(free, basis, problem.Origin.X, scratch));
        }
    }

    /// <summary>The states of a proof, from an incumbent of at most that size. The last is done.</summary>
    public static IEnumerable<ProofState> Run(
        ProofProblem problem, Point incumbent, int size, long maxNodes, Dependencies dependencies, Scratch scratch)
    {
        var start = new ProofState(incumbent, problem.Floor);
        if (!problem.IsConvex)
        {
            return [start.Doubting(problem.Floor, ProofObstacle.NotConvex).Finished];
        }

        if (!problem.IsWithinRange)
        {
            return [start.Doubting(problem.Floor, ProofObstacle.Rounding).Finished];
        }

        var refined = Leaves.Refine(problem.Search, [], incumbent.X, scratch);
        start = start with { Incumbent = refined.Value < incumbent.Value ? refined : incumbent };
        if (problem.IsNearlyExactFit(start.Incumbent))
        {
            return [AtExactFit(problem, start)];
        }

        var always = problem.On(problem.Search.Region.AlwaysIn).Invert(scratch.Stop);
        if (!Leaves.CanBeTrusted(always, dependencies))
        {
            return [start.Doubting(problem.Floor, ProofObstacle.NearlyDependent).Finished];
        }

        var search = new BranchAndBound(problem, size, dependencies, always.Independent, scratch);
        var first = search.Summed(start, maxNodes);
        return Sequences.Unfold(first, state => search.Step(state, maxNodes), state => state.IsDone).Prepend(first);
    }

    private static ProofState AtExactFit(ProofProblem problem, ProofState state) => problem.IsExactFit(state.Incumbent)
        ? state.Proven
        : state.Doubting(problem.Floor, ProofObstacle.Rounding).Finished;

    private static Subproblem Root(ProofProblem problem, int[] always, int[] alwaysBasis)
    {
        // Variables are chosen from the last place, and those that add nothing are left out.
        var root = problem.On([.. Indices.All(problem.Search.Dimension).Except(always), .. alwaysBasis.Reverse()]);
        foreach (var _ in alwaysBasis)
        {
            root.ChooseLast(root, withInverse: false);
        }

        return root;
    }

    // The minimum bounds the current node if the variables that were skipped add nothing. Returns whether it did.
    private bool BoundBy(Elimination elimination)
    {
        int[] basis = [.. tree.Basis(), .. elimination.Independent];
        var isAffordable = elimination.Dependent.Length * Math.Pow(basis.Length, 3) <= MostCheckOperations;
        var addNothing = isAffordable && elimination.Dependent.All(j => dependencies.IsRedundant(j, basis));
        if (addNothing)
        {
            tree.Current.RaiseBound(elimination.Minimum);
        }

        // Without a bound, the way to one is to branch the dependent variables away, however many there are.
        var isWide = dependencies.FillRows(basis.Length);
        if (elimination.Dependent.Length > SearchTree.FewDependent && (addNothing || isWide))
        {
            tree.Current.ForgetHindrance();
        }

        return addNothing;
    }

    /// <summary>Visits nodes for a fraction of a second.</summary>
    private ProofState Step(ProofState state, long maxNodes)
    {
        var nodes = state.Nodes;
        var incumbent = state.Incumbent;
        var cut = incumbent.Value - problem.Origin.Value + problem.Rounding(incumbent);
        var budget = operations + relaxations.Operations + OperationsPerStep;

        // A new incumbent or a tie may end the proof, so either ends the step.
        var next = state;
        while (!tree.IsExhausted && nodes < maxNodes && operations + relaxations.Operations < budget)
        {
            var before = operations;
            next = Visit(next, cut);
            relaxations.Earn(operations - before);
            nodes++;
            if (!ReferenceEquals(next.Incumbent, incumbent) || next.Ties > state.Ties)
            {
                break;
            }
        }

        return Summed(next with { Nodes = nodes }, maxNodes);
    }

    // The state with its bound brought up to date, and done if it is.
    private ProofState Summed(ProofState state, long maxNodes)
    {
        if (problem.IsNearlyExactFit(state.Incumbent))
        {
            return AtExactFit(problem, state);
        }

        if (MatchesUnconstrained(state.Incumbent))
        {
            return state.Proven;
        }

        var givesUp = state.Nodes >= maxNodes || state.Ties >= MostTies;
        return tree.IsExhausted
            ? state.Finished
            : state with { Unvisited = AsValue(tree.Bound), IsDone = givesUp };
    }

    private bool MatchesUnconstrained(Point incumbent)
    {
        var gap = incumbent.Value - problem.Origin.Value - tree.RootElimination.Minimum;
        if (unconstrained is null || gap > NearRoot * Math.Abs(tree.RootElimination.Minimum))
        {
            return false;
        }

        var least = unconstrained.Value;
        var rounding = problem.Rounding(incumbent) + problem.Rounding(least);
        return rounding <= problem.Tie(incumbent) && incumbent.Value <= least.Value + rounding;
    }

    private double AsValue(double bound) => Math.Max(problem.Floor, problem.Origin.Value + bound);

    private ProofState Visit(ProofState state, double cut)
    {
        var node = tree.Current;
        operations += (double)node.Count * node.Count + 1;
        if (tree.WantsInverse && node.Bound < cut)
        {
            operations += Math.Pow(node.Count, 3);
            BoundBy(node.Invert(scratch.Stop));
        }

        // The tree's own bounds would let nearly every last pair through a constraint.
        var left = tree.Left;
        var isOpen = node.Bound < cut;
        var branches = isOpen && left > (problem.Search.Rows is null ? 2 : 0) && node.Count > left;
        if (branches && node.PlaceToBranch(cut, left) is { } place)
        {
            return relaxations.Solve() is { } relaxed ? Relax(state, relaxed, cut, place) : Branch(state, place);
        }

        var next = isOpen && !branches ? Finish(state, cut) : state;
        tree.Backtrack();
        return next;
    }

    // A relaxation closes its node by its bound, or by a minimiser that is small enough to be the node's best.
    private ProofState Relax(ProofState state, Relaxation relaxed, double cut, int usualPlace)
    {
        var node = tree.Current;
        var region = problem.Search.Region;
        node.RaiseBound(relaxed.Bound - problem.Origin.Value);
        int[] needed = [.. relaxed.Needed.Except(tree.Chosen())];
        if (node.Bound < cut && (needed.Length > tree.Left || !region.Contains(relaxed.X)))
        {
            var heaviest = Indices.All(node.Count).MaxBy(place => Weight(node.Open[place]));
            return Branch(state, Weight(node.Open[heaviest]) > 0 ? heaviest : usualPlace);
        }

        var next = node.Bound < cut ? Judge(state, new(needed, IsSingular: false), AsValue(node.Bound)) : state;
        relaxations.NoteClosed();
        tree.Backtrack();
        return next;

        double Weight(int j) => Math.Abs(relaxed.X[j]) * Math.Sqrt(Math.Max(problem.Hessian[j, j], double.Epsilon));
    }

    private ProofState Branch(ProofState state, int place)
    {
        var node = tree.Current;
        if (!node.IsSingular(place) || dependencies.IsRedundant(node.Open[place], tree.Basis()))
        {
            tree.Choose(place);
            return state;
        }

        var doubted = state.Doubting(AsValue(node.Bound), ProofObstacle.NearlyDependent);
        operations += OperationsPerLeaf;
        tree.Exclude(place);
        return doubted;
    }

    // With at most two variables left to choose, trying them all is quicker than bounding them.
    private ProofState Finish(ProofState state, double cut)
    {
        var node = tree.Current;
        endings.Clear();
        if (tree.Left == 0 || node.Count <= tree.Left)
        {
            endings.Add(new(node.Open[..Math.Min(tree.Left, node.Count)], IsSingular: false));
        }
        else
        {
            node.FindEndings(tree.Left, cut, endings);
        }

        foreach (var ending in endings)
        {
            state = Judge(state, ending, AsValue(node.Bound));
        }

        return state;
    }

    private ProofState Judge(ProofState state, Ending ending, double bound)
    {
        if (state.Ties >= MostTies || problem.IsNearlyExactFit(state.Incumbent))
        {
            return state.Doubting(bound, ProofObstacle.Rounding);
        }

        if (!ending.IsSingular)
        {
            operations += OperationsPerLeaf;
            return Leaves.Visit(problem, state, [.. tree.Chosen(), .. ending.Variables], bound, dependencies, scratch);
        }

        var isDoubtedAlready = bound >= state.Doubt.Bound;
        int[] basis = [.. tree.Basis(), .. ending.Variables[..^1]];
        var isSettled = isDoubtedAlready || dependencies.IsRedundant(ending.Variables[^1], basis);
        return isSettled ? state : state.Doubting(bound, ProofObstacle.NearlyDependent);
    }
}
