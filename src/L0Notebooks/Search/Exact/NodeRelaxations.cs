namespace L0Notebooks;

/// <summary>
/// The relaxations of a tree's nodes, which unlike its own bounds know the variables' bounds and the constraints. Each
/// costs as much as many nodes, so with bounds alone they are solved only while they pay. It is part of the scratch.
/// </summary>
internal sealed class NodeRelaxations(ProofProblem problem, SearchTree tree, Scratch scratch)
{
    // The arithmetic that setting one up counts as, and how many more each that closes its node earns.
    private const double Overhead = 2e4, Reward = 4;

    private readonly Region region = problem.Search.Region;
    private readonly bool areNeeded = problem.Search.Rows is not null || problem.Search.Region.HasFloor;
    private readonly bool haveBounds = problem.Search.Region.HasBounds;
    private (HashSet<int> Variables, int[] Chosen, Relaxation Solved)? latest;
    private double credit, cost;

    /// <summary>The arithmetic spent so far.</summary>
    public double Operations { get; private set; }

    /// <summary>Counts the tree's own arithmetic, of which these may spend as much again.</summary>
    public void Earn(double operations) => credit += operations;

    public void NoteClosed() => credit += Reward * cost;

    /// <summary>The current node's relaxation, in which the chosen variables keep their floors; or none.</summary>
    public Relaxation? Solve()
    {
        if (!areNeeded && (!haveBounds || credit < 0))
        {
            return null;
        }

        var chosen = tree.Chosen();
        int[] variables = [.. chosen, .. tree.Current.Open[..tree.Current.Count]];
        if (latest is var (before, forced, known))
        {
            var isWithin = before.IsSupersetOf(variables) && (!areNeeded || !forced.Except(chosen).Any());
            var isUnchanged = !known.Needed.Except(variables).Any() && chosen.All(j => region.Holds(j, known.X[j]));
            if (isWithin && isUnchanged)
            {
                return known;
            }
        }

        var solved = Relaxation.Of(problem, region.Relaxed(j => !chosen.Contains(j)), variables, scratch);
        latest = ([.. variables], chosen, solved);
        cost = Overhead + Math.Pow(variables.Length, 2) * (1 + solved.Needed.Length);
        credit -= cost;
        Operations += cost;
        return solved;
    }
}
