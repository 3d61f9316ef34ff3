namespace L0Notebooks;

/// <summary>
/// The scratch of branch and bound: the nodes from the root down to the current one. Each above the current one has
/// had a variable chosen and then excluded, so it stands for the branch that is still to come.
/// </summary>
internal sealed class SearchTree
{
    /// <summary>With more dependent variables than this, an inverse is too many exclusions away to steer for.</summary>
    public const int FewDependent = 3;

    private readonly Subproblem?[] levels;
    private readonly (int Variable, bool IsRedundant)[] chosen;
    private readonly int[] always, alwaysBasis;
    private int depth;

    /// <summary>The tree of supports of a size, below a root in which what is always in has been chosen.</summary>
    public SearchTree(Subproblem root, int size, int[] always, int[] alwaysBasis, CancellationToken stop)
    {
        this.always = always;
        this.alwaysBasis = alwaysBasis;
        chosen = new (int, bool)[Math.Min(size, root.Count)];
        levels = new Subproblem[chosen.Length + 1];
        levels[0] = root;
        RootElimination = root.Invert(stop);
    }

    public Elimination RootElimination { get; }

    public bool IsExhausted => depth < 0;

    public Subproblem Current => levels[depth]!;

    /// <summary>How many variables may still be chosen at the current node.</summary>
    public int Left => chosen.Length - depth;

    /// <summary>The least bound of any node still to be visited.</summary>
    public double Bound => levels.Take(depth + 1).Min(level => level?.Bound) ?? double.PositiveInfinity;

    /// <summary>Whether the current node lacks an inverse that it could have and would use.</summary>
    public bool WantsInverse
    {
        get
        {
            var willBranch = Left > 2 && Current.Count > Left;
            var isNearlyRegular = depth + Current.Count <= RootElimination.Independent.Length + FewDependent;
            return !Current.HasInverse && willBranch && isNearlyRegular;
        }
    }

    /// <summary>The variables that are in at the current node.</summary>
    public int[] Chosen() => [.. always, .. chosen.Take(depth).Select(choice => choice.Variable)];

    /// <summary>The same without those that add nothing.</summary>
    public int[] Basis() =>
        [.. alwaysBasis, .. chosen.Take(depth).Where(choice => !choice.IsRedundant).Select(choice => choice.Variable)];

    /// <summary>Leaves the current node for good.</summary>
    public void Backtrack() => depth--;

    /// <summary>Goes down to the node that has the variable at a place.</summary>
    public void Choose(int place)
    {
        var node = Current;
        var child = levels[depth + 1] ?? new(node.Capacity);
        levels[depth + 1] = child;
        chosen[depth] = (node.Open[place], node.IsSingular(place));
        node.MoveToLast(place);

        // The last two variables are tried outright, which needs no inverse.
        node.ChooseLast(child, withInverse: Left > 3);
        node.ExcludeLast();
        depth++;
    }

    /// <summary>Passes over the branch that has the variable at a place.</summary>
    public void Exclude(int place)
    {
        Current.MoveToLast(place);
        Current.ExcludeLast();
    }
}
