// Each row r = a·x is a logical variable, as in the simplex method. It starts free, with no curvature of its own, and
// holding it at a bound makes the constraint active. Its slope is then the multiplier.
using L0Notebooks.Numerics;

namespace L0Notebooks;

internal sealed partial class LocalModel
{
    // A free variable whose Kₖₖ has fallen to this share of its greatest is pinned: the active rows determine it.
    // At a vertex they determine all, and rows that are nearly parallel leave more rounding.
    private const double PinnedShare = 1e-13, PinnedShareAtAVertex = 1e-6;

    // A value within this share of a variable's greatest excursion is rounding.
    private const double RoundingShare = 1e-13;

    // Steps that the constraints cancel leave this share of their worth in the value.
    private const double NoiseShare = 16 * Tolerances.Epsilon;

    // Null with no constraints.
    private readonly Logicals? rows;

    // The greatest Kₖₖ that each variable has had.
    private readonly double[] peak = [];

    // The multipliers at the last minimum, before any degenerate variable left it.
    private double[] multipliers = [];

    // The greatest square of a variable over its peak, in this solve.
    private double excursion;

    // The pinned variable that no other can bring within its bounds, if there is one.
    private int? conflict;

    /// <summary>Whether the constraints can be kept with the variables in use.</summary>
    public bool IsFeasible => conflict is null;

    /// <summary>
    /// The rate at which the value rises with each row's bound. If the model is infeasible they are Farkas's instead:
    /// a variable would help only if it could raise their combination of the rows.
    /// </summary>
    public double[] Multipliers()
    {
        if (conflict is not { } k)
        {
            return multipliers;
        }

        var way = target[k] < lower[k] ? 1 : -1;
        var column = tableau.Column(k);
        return Array.ConvertAll(rows!.Variables, r => r == k ? way : CanUnpin(r, k, column) ? way * column[r] : 0);
    }

    /// <summary>Whether the active constraints leave k no freedom of its own.</summary>
    public bool IsPinned(int k) => rows is not null
        && IsFree(k)
        && -Diagonal[k] <= PinnedShareAtAVertex * peak[k]
        && (-Diagonal[k] <= PinnedShare * peak[k] || free.Sum() == rows.Variables.Length);

    // A variable that comes in for a pinned one must take the value that brings that to zero.
    private double PinnedExchanges(int leaving, double[] changes)
    {
        var column = tableau.Column(leaving);
        for (var j = 0; j < Order; j++)
        {
            var step = x[leaving] / column[j];
            var isWithin = step >= lower[j] - Rounding(j) && step <= upper[j] + Rounding(j);
            var canEnter = !InUse(j) && isWithin && CanUnpin(j, leaving, column);
            changes[j] = canEnter ? step * (slope[j] + 0.5 * Diagonal[j] * step) : double.PositiveInfinity;
        }

        return changes.Min();
    }

    // A forced move can leave no feasible point to walk from, and what is in use may then pass through zero.
    private void SolveWithRows(double[]? thresholds)
    {
        var used = Indices.Where(Order, InUse);
        var allowed = thresholds?.ToArray() ?? Vec.Filled(Order, double.PositiveInfinity).Raw;
        Array.ForEach(used, k => allowed[k] = 0);
        excursion = 0;
        NoteExtremes();
        conflict = RestoreFeasibility(allowed);
        if (!IsFeasible)
        {
            Array.ForEach(used, k => Mark(k, true));
            return;
        }

        Descend(allowed);
        multipliers = slope[rows!.First..];
        RemoveDrift();
    }

    // Bland's rule, from the last index so that rows go first. Returns the variable that it fails on.
    private int? RestoreFeasibility(double[] allowed)
    {
        var pivots = 0;
        while (Last(IsOutOfBounds) is { } k)
        {
            var bound = Math.Clamp(target[k], lower[k], upper[k]);
            var helper = IsPinned(k) ? Helper(k, j => allowed[j] < double.PositiveInfinity, bound - target[k]) : k;
            if (helper is not { } released || pivots > MostReleasesEach * Order)
            {
                return k;
            }

            Exchange(released, k, bound);
            pivots++;
        }

        // An equality is kept active even where it holds by chance, so that the scores of moves take it in.
        foreach (var r in rows!.Variables.Where(r => lower[r] == upper[r]))
        {
            if (IsFree(r) && (IsPinned(r) ? Helper(r, InUse, change: 0) : r) is { } released)
            {
                Exchange(released, r, lower[r]);
            }
        }

        target.CopyTo(x, 0);
        return null;
    }

    private void Exchange(int released, int held, double bound)
    {
        if (released != held)
        {
            Release(released);
        }

        Hold(held, bound);
        NoteExtremes();
    }

    private bool IsOutOfBounds(int k)
    {
        var miss = Math.Max(lower[k] - target[k], target[k] - upper[k]);
        return IsFree(k) && miss > (IsPinned(k) ? Rounding(k) : 0);
    }

    // A held variable with room to move a pinned one by some change, or either way if that is 0.
    private int? Helper(int pinned, Func<int, bool> isAllowed, double change)
    {
        var column = tableau.Column(pinned);
        return Last(j => isAllowed(j) && CanUnpin(j, pinned, column) && HasRoom(j, -change * column[j]));

        bool HasRoom(int j, double way) => (way >= 0 && target[j] < upper[j]) || (way <= 0 && target[j] > lower[j]);
    }

    private bool CanUnpin(int j, int pinned, double[] column) =>
        !IsFree(j) && IsIndependent(j) && column[j] * column[j] > PinnedShare * peak[pinned] * Diagonal[j];

    // Releases the row that frees a pinned variable most.
    private void Unpin(int k)
    {
        var column = tableau.Column(k);
        var active = rows!.Variables.Where(r => !IsFree(r) && IsIndependent(r));
        foreach (var r in active.OrderByDescending(r => column[r] * column[r] / Diagonal[r]).Take(1))
        {
            Release(r);
        }
    }

    // A step of iterative refinement on the rows. What is then zero or at a bound but for rounding is put there.
    private void RemoveDrift()
    {
        foreach (var r in rows!.Variables.OrderBy(IsFree))
        {
            var drift = rows.At(r, target) - target[r];
            if (IsFree(r))
            {
                target[r] += drift;
            }
            else
            {
                level -= drift * slope[r];
                Shift(r, -drift);
            }
        }

        foreach (var k in Indices.Where(Columns.Length, k => Counts(k) && Math.Abs(target[k]) <= Rounding(k)))
        {
            if (lower[k] <= 0 && upper[k] >= 0)
            {
                Hold(k, 0);
            }
        }

        for (var k = 0; k < Order; k++)
        {
            var bound = target[k] - lower[k] < upper[k] - target[k] ? lower[k] : upper[k];
            var isAtBound = IsFree(k) && (!IsInterior(k, target[k]) || Math.Abs(target[k] - bound) <= Rounding(k));
            x[k] = isAtBound ? bound : target[k];
        }
    }

    private void NoteExtremes()
    {
        for (var k = 0; k < peak.Length; k++)
        {
            peak[k] = Math.Max(peak[k], -Diagonal[k]);
            excursion = peak[k] > 0 ? Math.Max(excursion, target[k] * target[k] / peak[k]) : excursion;
        }
    }

    private double Rounding(int k) => RoundingShare * Math.Sqrt(Math.Max(rows!.Energy, excursion) * peak[k]);

    private int? Last(Func<int, bool> holds) => Indices.Where(Order, holds) is [.., var last] ? last : null;
}
