using System.Numerics;
using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// The bounded quadratic model on a working set, kept at its minimum over the variables in use by the active-set
/// method of Lawson and Hanson. Its tableau gives the exact effect of any move after a full refit. A model lives in
/// a scratch's memory, and for one step only.
/// </summary>
internal sealed partial class LocalModel
{
    // A sloping variable with no curvature still needs a finite step. It gets one this many times its own length.
    private const double FlatStep = 1e9;

    // The active-set method ends in far fewer releases than this for each variable, unless rounding makes it cycle.
    private const int MostReleasesEach = 4;

    private readonly Tableau tableau;
    private readonly int dimension;
    private readonly CancellationToken stop;
    private readonly bool[] charged;

    // The feasible point.
    private readonly double[] x;

    // The minimiser with the other variables held, and the gradient there.
    private readonly double[] target, slope;

    // 1 where a variable is free and 0 elsewhere, as numbers so that loops can be vectorised.
    private readonly double[] free;

    // The curvature below which a variable depends on those in use.
    private readonly double[] least;

    // Zero for a variable out of use and infinity for the rest: added to a cost, it rules them out.
    private readonly double[] barred;

    private readonly double[] lower, upper;

    // The value at the target.
    private double level;

    /// <summary>Takes over the Hessian, and solves the model over what the point has in use.</summary>
    public LocalModel(Expansion expansion, Triangle hessian, Point at, Region region, ModelSettings settings)
    {
        var slacks = expansion.Slacks.Length;
        Columns = expansion.Columns;
        level = at.Value;
        stop = settings.Stop;
        dimension = at.X.Length;
        var point = Vec.Own(at.X);
        var constraints = settings.Rows?.Rows ?? [];
        rows = settings.Rows is null ? null : Logicals.Append(settings.Rows, expansion, hessian, at.X);
        Noise = Math.Max(settings.Noise, NoiseShare * rows?.Energy ?? 0);
        x = [.. at.X.Pick(Columns), .. expansion.Slacks, .. constraints.Select(row => row.Coefficients.Dot(point))];
        target = [.. x];
        slope = [.. expansion.Slope, .. new double[constraints.Count]];
        var unbounded = Enumerable.Repeat(double.PositiveInfinity, slacks);
        lower = [.. region.Lower.Pick(Columns), .. new double[slacks], .. constraints.Select(row => row.Lower)];
        upper = [.. region.Upper.Pick(Columns), .. unbounded, .. constraints.Select(row => row.Upper)];
        charged = [.. Columns.Select(j => region.Charged[j]), .. new bool[slacks + constraints.Count]];
        free = [.. new double[Order - constraints.Count], .. constraints.Select(_ => 1.0)];
        least = new double[Order];
        barred = new double[Order];
        for (var k = 0; k < Order; k++)
        {
            hessian[k, k] = hessian[k, k] > 0 || IsFree(k)
                ? hessian[k, k] * (1 + settings.Damping)
                : Math.Abs(slope[k]) / (FlatStep * (expansion.Lengths?[k] ?? 1));
            least[k] = Cholesky.Dependence * hessian[k, k];
            barred[k] = x[k] != 0 || !charged[k] ? double.PositiveInfinity : 0;
            Size += Counts(k) ? 1 : 0;
        }

        peak = rows is null ? [] : [.. x.Select((_, k) => rows.Compliance(k, hessian))];
        tableau = new(hessian);
        FreeInterior();
        Solve();
    }

    private LocalModel(LocalModel other)
    {
        Columns = other.Columns;
        Noise = other.Noise;
        stop = other.stop;
        dimension = other.dimension;
        charged = other.charged;
        least = other.least;
        rows = other.rows;
        peak = new double[other.peak.Length];
        lower = other.lower;
        upper = other.upper;
        x = new double[other.Order];
        target = new double[Order];
        slope = new double[Order];
        free = new double[Order];
        barred = new double[Order];
        tableau = other.tableau.ForTrials();
    }

    /// <summary>The problem's index of each variable. Slacks follow them in the model's own numbering.</summary>
    public int[] Columns { get; }

    public double Value => IsFeasible ? level : double.PositiveInfinity;

    /// <summary>Changes in value below this are rounding.</summary>
    public double Noise { get; }

    /// <summary>The variables in use that count.</summary>
    public int Size { get; private set; }

    /// <summary>The number of variables, slacks and linear constraints.</summary>
    public int Order => x.Length;

    private double[] Diagonal => tableau.Diagonal;

    public double this[int k] => x[k];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool InUse(int k) => barred[k] != 0;

    public bool Counts(int k) => charged[k] && InUse(k);

    /// <summary>The model's variables, to come back to with <see cref="Adopt"/>.</summary>
    public Snapshot Snapshot() => new(Columns, x[..Columns.Length], dimension);

    /// <summary>Whether some variable that depends on those in use would gain this much even alone.</summary>
    public bool HasSlopeWithoutCurvature(double gain) => Enumerable.Range(0, Order).Any(k =>
        !IsFree(k) && !IsIndependent(k) && CanDescend(k)
        && slope[k] * slope[k] > 2 * gain * least[k] / Cholesky.Dependence);

    /// <summary>The rise in value if variable k, in use, were held at a value and the rest refitted.</summary>
    public double CostOfHolding(int k, double value)
    {
        var step = value - x[k];
        if (!IsFree(k))
        {
            return step * (slope[k] + 0.5 * Diagonal[k] * step);
        }

        return IsPinned(k) ? double.PositiveInfinity : -0.5 * step * step / Diagonal[k];
    }

    /// <summary>The same for holding several at zero: ½·x_Gᵀ(K_GG)⁻¹x_G.</summary>
    public double CostOfDropping(int[] variables)
    {
        var moving = Array.FindAll(variables, IsFree);
        var values = x.Pick(moving);
        var block = tableau.Inverse(moving);
        Cholesky.Factor(block);
        var ofFree = 0.5 * Kernels.Widest.Dot(values, 0, Cholesky.Solve(block, values));
        return ofFree + variables.Except(moving).Sum(k => CostOfHolding(k, 0));
    }

    /// <summary>Writes the change from bringing each variable into use, after a drop. Returns the lowest.</summary>
    public double EntryChanges(int? leaving, double[] changes)
    {
        if (leaving is { } pinned && IsPinned(pinned))
        {
            return PinnedExchanges(pinned, changes);
        }

        var drop = leaving switch
        {
            null => new DropEffect(slope, 0, 0),
            int k when IsFree(k) => new(tableau.Column(k), x[k] / Diagonal[k], -1 / Diagonal[k]),
            int k => new(tableau.Column(k), -x[k], 0),
        };
        return new Entering(slope, Diagonal, lower, upper, least, barred).Changes(drop, changes);
    }

    /// <summary>Brings k into use at its best value. Call <see cref="Solve"/> after a batch of moves.</summary>
    public void Enter(int k)
    {
        var best = IsIndependent(k) ? -slope[k] / Diagonal[k] : double.NaN;
        if (IsInterior(k, best))
        {
            x[k] = best;
            Release(k);
        }
        else if (!double.IsNaN(best))
        {
            // Even at zero it may be what the constraints need.
            Hold(k, Math.Clamp(best, lower[k], upper[k]));
            Mark(k, InUse(k) || rows is not null);
        }
    }

    /// <summary>Holds k at a value; at zero it goes out of use. Call <see cref="Solve"/> after a batch.</summary>
    public void Hold(int k, double value)
    {
        stop.ThrowIfCancellationRequested();
        if (IsPinned(k))
        {
            Unpin(k);
        }

        var step = value - target[k];
        if (IsFree(k))
        {
            var force = -step / Diagonal[k];
            Shift(k, force);
            level += 0.5 * step * force;
            slope[k] = force;
            free[k] = 0;
            tableau.Pivot(k, inward: false);
        }
        else if (step != 0)
        {
            level += step * (slope[k] + 0.5 * Diagonal[k] * step);
            Shift(k, step);
        }

        x[k] = value;
        target[k] = value;
        Mark(k, value != 0 || !charged[k]);
    }

    /// <summary>Gives k another interval. If it lies outside, <see cref="Hold"/> it next.</summary>
    public void Bound(int k, double low, double high)
    {
        lower[k] = low;
        upper[k] = high;
    }

    /// <summary>
    /// Minimises by the active-set method, over the variables in use and over those others that gain more than their
    /// <paramref name="thresholds"/>. Thresholds need a region with no floor.
    /// </summary>
    public void Solve(double[]? thresholds = null)
    {
        if (rows is null)
        {
            Descend(thresholds);
        }
        else
        {
            SolveWithRows(thresholds);
        }
    }

    /// <summary>Minimises over the whole working set.</summary>
    public void SolveWithAll() => Solve(new double[Order]);

    /// <summary>Moves to the support of a snapshot.</summary>
    public void Adopt(Snapshot snapshot)
    {
        var values = snapshot.Values;
        foreach (var k in Indices.Where(values.Length, k => Counts(k) && values[k] == 0))
        {
            Hold(k, 0);
        }

        foreach (var k in Indices.Where(values.Length, k => !InUse(k) && values[k] != 0))
        {
            Hold(k, values[k]);
        }

        // Starting the active-set method at the snapshot itself keeps every one of its variables in use.
        values.CopyTo(x, 0);
        foreach (var k in Indices.Where(values.Length, k => !IsFree(k) && InUse(k)))
        {
            if (IsInterior(k, x[k]) && IsIndependent(k))
            {
                Release(k);
            }
            else
            {
                Hold(k, x[k]);
            }
        }

        Solve();
    }

    /// <summary>Drops the variables that are worth less than a threshold, the cheapest first.</summary>
    public void DropCheaperThan(double threshold)
    {
        foreach (var k in Indices.Where(Columns.Length, IsCheap).OrderBy(k => CostOfHolding(k, 0)))
        {
            // Each drop makes its neighbours worth more. Under constraints it might leave no feasible point.
            if (IsCheap(k) && rows is null)
            {
                Hold(k, 0);
                StepBack();
            }
        }

        Solve();

        bool IsCheap(int k) => Counts(k) && CostOfHolding(k, 0) < threshold;
    }

    /// <summary>Gets ready to be borrowed many times.</summary>
    public void Settle() => tableau.Settle();

    /// <summary>A model to try moves on, once it has borrowed a state.</summary>
    public LocalModel ForTrials() => new(this);

    /// <summary>Takes on another model's state, until that one next changes.</summary>
    public void Borrow(LocalModel other)
    {
        tableau.Borrow(other.tableau);
        other.x.CopyTo(x, 0);
        other.target.CopyTo(target, 0);
        other.slope.CopyTo(slope, 0);
        other.free.CopyTo(free, 0);
        other.barred.CopyTo(barred, 0);
        other.peak.CopyTo(peak, 0);
        conflict = other.conflict;
        level = other.level;
        Size = other.Size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsFree(int k) => free[k] != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsIndependent(int k) => Diagonal[k] > least[k];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanDescend(int k) => slope[k] < 0 ? x[k] < upper[k] : x[k] > lower[k];

    private bool IsInterior(int k, double value) => lower[k] < value && value < upper[k];

    private void Mark(int k, bool inUse)
    {
        Size += (inUse ? 1 : 0) - (InUse(k) ? 1 : 0);
        barred[k] = inUse ? double.PositiveInfinity : 0;
    }

    private void Descend(double[]? thresholds)
    {
        StepBack();
        for (var releases = 0; releases < MostReleasesEach * Order && BestRelease(thresholds) is { } k; releases++)
        {
            Release(k);
            StepBack();
        }
    }

    // Those that do not count go first, so that a dependent variable which is dropped is one that does.
    private void FreeInterior()
    {
        var interior = Indices.Where(Order, k => InUse(k) && !IsFree(k) && IsInterior(k, x[k]));
        foreach (var k in interior.OrderBy(k => charged[k]))
        {
            if (IsIndependent(k))
            {
                Release(k);
            }
            else
            {
                Hold(k, Math.Clamp(0, lower[k], upper[k]));
            }
        }
    }

    // The held variable that gains most, g²/2s, from being let go.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? BestRelease(double[]? thresholds)
    {
        var diagonal = Diagonal;
        var twiceGain = 2 * Noise;
        int? best = null;
        for (var k = 0; k < x.Length; k++)
        {
            var square = slope[k] * slope[k];
            if (!(square > twiceGain * diagonal[k]) || IsFree(k))
            {
                continue;
            }

            var isWanted = InUse(k) || (thresholds is not null && square > 2 * thresholds[k] * diagonal[k]);
            if (isWanted && IsIndependent(k) && CanDescend(k))
            {
                best = k;
                twiceGain = square / diagonal[k];
            }
        }

        return best;
    }

    private void Release(int k)
    {
        stop.ThrowIfCancellationRequested();
        var step = -slope[k] / Diagonal[k];
        level += 0.5 * step * slope[k];
        Shift(k, step);
        target[k] += step;
        slope[k] = 0;
        free[k] = 1;
        tableau.Pivot(k, inward: true);
        NoteExtremes();
        Mark(k, true);
    }

    // Walks from the feasible point towards the target, holding each variable that meets a bound on the way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack()
    {
        while (FirstBoundMet() is var (blocked, bound, reach))
        {
            var share = Math.Clamp(reach, 0, 1);
            for (var k = 0; k < x.Length; k++)
            {
                x[k] += share * (target[k] - x[k]);
            }

            Hold(blocked, bound);
        }

        target.CopyTo(x, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Variable, double Bound, double Reach)? FirstBoundMet()
    {
        (int, double, double)? first = null;
        var nearest = double.PositiveInfinity;
        for (var k = 0; k < x.Length; k++)
        {
            if ((target[k] < lower[k] || target[k] > upper[k]) && IsFree(k) && !IsPinned(k))
            {
                var bound = target[k] < lower[k] ? lower[k] : upper[k];
                var reach = (bound - x[k]) / (target[k] - x[k]);
                if (reach < nearest)
                {
                    first = (k, bound, reach);
                    nearest = reach;
                }
            }
        }

        return first;
    }

    // One column moves the free variables and the slopes of the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift(int k, double amount)
    {
        var column = tableau.Column(k);
        var i = 0;
        for (; i + Vector<double>.Count <= column.Length; i += Vector<double>.Count)
        {
            var change = amount * new Vector<double>(column, i);
            var inside = change * new Vector<double>(free, i);
            (new Vector<double>(target, i) - inside).CopyTo(target, i);
            (new Vector<double>(slope, i) + (change - inside)).CopyTo(slope, i);
        }

        for (; i < column.Length; i++)
        {
            var change = amount * column[i];
            target[i] -= change * free[i];
            slope[i] += change - change * free[i];
        }
    }
}
