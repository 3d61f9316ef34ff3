using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>What eliminating a node's open variables showed.</summary>
/// <param name="Independent">The variables that could be eliminated.</param>
/// <param name="Dependent">Those whose pivot was too small.</param>
/// <param name="Minimum">The minimum over the chosen and the independent variables.</param>
/// <param name="IsWellConditioned">Whether doubles can be trusted with the inverse on the independent ones.</param>
internal sealed record Elimination(int[] Independent, int[] Dependent, double Minimum, bool IsWellConditioned);

/// <summary>One or two more variables for a support.</summary>
/// <param name="Variables">The variables.</param>
/// <param name="IsSingular">Whether the last has too small a pivot after the rest, so its worth is unknown.</param>
internal readonly record struct Ending(int[] Variables, bool IsSingular);

/// <summary>
/// A node's quadratic in its open variables, the chosen ones minimised out: Value + gᵀx + ½xᵀGx, on a unit diagonal
/// at the root. Where G is regular its inverse K and minimiser are kept too, so either branch is a rank-one update.
/// </summary>
internal sealed class Subproblem(int capacity)
{
    // With a pivot below this, or an inverse above its reciprocal, a fit in doubles cannot be trusted.
    private const double LeastPivot = 1e-10;

    // Updating an inverse is not backward stable: it errs by up to this times its trace, as a share of the gain.
    private const double UpdateError = 256 * Tolerances.Epsilon;

    // Rows are padded, so that whole vectors can be read and written past their end.
    private readonly int stride = capacity + Vector<double>.Count;
    private readonly double[] schur = Rows(capacity, capacity), inverse = Rows(capacity, capacity);
    private readonly double[] slope = Rows(1, capacity), minimiser = Rows(1, capacity);
    private readonly double[] pivotRow = Rows(1, capacity), diagonal = Rows(1, capacity);

    // While there is an inverse: the minimum over the chosen and open variables, less what updates may err by.
    private double safeMinimum;

    // The place of a variable that stands in the way of an inverse.
    private int? hindrance;

    /// <summary>The quadratic on some variables, scaled to a unit diagonal, with a shift taken off that.</summary>
    public Subproblem(Triangle hessian, double[] gradient, int[] variables, double shift, double value)
        : this(variables.Length)
    {
        Count = variables.Length;
        Value = value;
        Bound = double.NegativeInfinity;
        variables.CopyTo(Open, 0);
        var scales = Array.ConvertAll(variables, j => hessian[j, j] > 0 ? 1 / Math.Sqrt(hessian[j, j]) : 1);
        for (var i = 0; i < Count; i++)
        {
            slope[i] = scales[i] * gradient[Open[i]];
            for (var j = 0; j < Count; j++)
            {
                schur[i * stride + j] = scales[i] * hessian[Open[i], Open[j]] * scales[j];
            }

            schur[i * stride + i] -= shift;
        }
    }

    public int Capacity => capacity;

    /// <summary>The open variables, in the first <see cref="Count"/> places.</summary>
    public int[] Open { get; } = new int[capacity];

    public int Count { get; private set; }

    /// <summary>The minimum over the chosen variables alone.</summary>
    public double Value { get; private set; }

    /// <summary>A lower bound on the minimum over the chosen and open variables.</summary>
    public double Bound { get; private set; }

    public bool HasInverse { get; private set; }

    /// <summary>Whether the variable at a place has too small a pivot after those chosen.</summary>
    public bool IsSingular(int place) => !(schur[place * stride + place] > LeastPivot);

    public void RaiseBound(double bound) => Bound = Math.Max(Bound, bound);

    /// <summary>Eliminates the open variables whose pivots are large enough. All of them give the inverse.</summary>
    public Elimination Invert(CancellationToken stop)
    {
        Array.Copy(schur, inverse, Count * stride);
        Array.Copy(slope, minimiser, Count);
        var minimum = Value;
        var eliminated = new List<int>();
        var skipped = new List<int>();
        for (var k = 0; k < Count; k++)
        {
            stop.ThrowIfCancellationRequested();
            if (inverse[k * stride + k] > LeastPivot)
            {
                minimum -= Eliminate(k);
                eliminated.Add(k);
            }
            else
            {
                skipped.Add(k);
            }
        }

        for (var i = 0; i < Count * stride; i++)
        {
            inverse[i] = -inverse[i];
        }

        var trace = eliminated.Sum(k => inverse[k * stride + k]);
        var isWellConditioned = trace * LeastPivot < 1;
        HasInverse = skipped.Count == 0 && isWellConditioned;
        safeMinimum = minimum - UpdateError * trace * (Value - minimum);
        hindrance = skipped switch
        {
            [.., var last] => last,
            _ when HasInverse => null,
            _ => eliminated.MaxBy(k => inverse[k * stride + k]),
        };

        return new([.. eliminated.Select(k => Open[k])], [.. skipped.Select(k => Open[k])], minimum, isWellConditioned);
    }

    /// <summary>Makes the next branch an ordinary one, where no few exclusions would give an inverse.</summary>
    public void ForgetHindrance() => hindrance = null;

    /// <summary>The place to branch on, or null if more than so many are needed to stay under the cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? PlaceToBranch(double cut, int left)
    {
        // Taking out a dependent variable is what makes the inverse exist.
        if (hindrance is not null)
        {
            return hindrance;
        }

        var best = 0;
        var most = double.NegativeInfinity;
        var needed = 0;
        for (var i = 0; i < Count; i++)
        {
            // What dropping it would cost or, with no inverse, what adding it would gain.
            var worth = HasInverse
                ? 0.5 * minimiser[i] * minimiser[i] / inverse[i * stride + i]
                : 0.5 * slope[i] * slope[i] / Math.Max(schur[i * stride + i], LeastPivot);
            needed += HasInverse && safeMinimum + worth >= cut ? 1 : 0;
            if (worth > most)
            {
                best = i;
                most = worth;
            }
        }

        return needed > left ? null : best;
    }

    /// <summary>Moves the variable at a place to the last, where it can be chosen and then excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveToLast(int a)
    {
        var b = Count - 1;
        (Open[a], Open[b]) = (Open[b], Open[a]);
        (slope[a], slope[b]) = (slope[b], slope[a]);
        (minimiser[a], minimiser[b]) = (minimiser[b], minimiser[a]);
        Swap(schur, a, b);
        Swap(inverse, a, b);
    }

    /// <summary>Writes the node in which the last variable is chosen. A singular one must add nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ChooseLast(Subproblem child, bool withInverse)
    {
        var last = Count - 1;
        var pivot = Pivot(last);
        var g = slope[last];
        var row = schur.AsSpan(last * stride, last);
        SubtractOuter(schur, row, pivot, child.schur);
        SubtractMultiple(slope, row, g / pivot, child.slope);
        Array.Copy(Open, child.Open, last);
        child.Count = last;
        child.Value = Value - 0.5 * g * g / pivot;
        child.Bound = Bound;
        child.safeMinimum = safeMinimum;
        child.HasInverse = HasInverse && withInverse;
        child.hindrance = null;
        if (child.HasInverse)
        {
            Array.Copy(inverse, child.inverse, last * stride);
            Array.Copy(minimiser, child.minimiser, last);
        }
    }

    /// <summary>Rules out the variable in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExcludeLast()
    {
        Count--;
        hindrance = null;
        if (HasInverse)
        {
            var pivot = inverse[Count * stride + Count];
            var x = minimiser[Count];
            var row = inverse.AsSpan(Count * stride, Count);
            safeMinimum += 0.5 * x * x / pivot;
            RaiseBound(safeMinimum);
            SubtractOuter(inverse, row, pivot, inverse);
            SubtractMultiple(minimiser, row, x / pivot, minimiser);
        }
    }

    /// <summary>Adds the choices of one or two open variables that are singular or fall below the cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindEndings(int left, double cut, List<Ending> found)
    {
        for (var a = 0; a < Count; a++)
        {
            diagonal[a] = schur[a * stride + a];
            if (IsSingular(a))
            {
                found.Add(new([Open[a]], IsSingular: true));
            }

            // Twice what a second variable must still gain.
            var rest = 2 * (Value - cut) - slope[a] * slope[a] / Pivot(a);
            if (left == 1 && rest < 0)
            {
                found.Add(new([Open[a]], IsSingular: false));
            }
            else if (left == 2 && (rest < 0 || MayHavePartner(a, rest)))
            {
                FindPartners(a, rest, found);
            }
        }
    }

    private static double[] Rows(int count, int length) => new double[count * (length + Vector<double>.Count)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractMultiple(double[] source, ReadOnlySpan<double> v, double factor, double[] target)
    {
        for (var i = 0; i < v.Length; i++)
        {
            target[i] = source[i] - factor * v[i];
        }
    }

    // A singular variable changes nothing, as if it were infinitely stiff.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pivot(int place) => IsSingular(place) ? double.PositiveInfinity : schur[place * stride + place];

    // Returns the gain.
    private double Eliminate(int k)
    {
        var pivot = inverse[k * stride + k];
        var g = minimiser[k];
        Array.Copy(inverse, k * stride, pivotRow, 0, Count);
        for (var i = 0; i < Count; i++)
        {
            inverse[i * stride + k] = 0;
            inverse[k * stride + i] = 0;
        }

        pivotRow[k] = -1;
        minimiser[k] = 0;
        SubtractOuter(inverse, pivotRow.AsSpan(0, Count), pivot, inverse);
        SubtractMultiple(minimiser, pivotRow.AsSpan(0, Count), g / pivot, minimiser);
        return 0.5 * g * g / pivot;
    }

    // The test of FindPartners on all the earlier places at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayHavePartner(int a, double rest)
    {
        var over = 1 / Pivot(a);
        var ratio = slope[a] * over;
        var least = new Vector<double>(LeastPivot);
        var any = Vector<long>.Zero;
        for (var b = 0; b < a; b += Vector<double>.Count)
        {
            var cross = new Vector<double>(schur, a * stride + b);
            var g = new Vector<double>(slope, b) - ratio * cross;
            var pivot = new Vector<double>(diagonal, b) - over * cross * cross;
            var matters = Vector.GreaterThan(g * g, rest * pivot) | Vector.LessThanOrEqual(pivot, least);
            any |= matters & Vector.LessThan(Vector<long>.Indices, new Vector<long>(a - b));
        }

        return any != Vector<long>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPartners(int a, double rest, List<Ending> found)
    {
        var over = 1 / Pivot(a);
        var ratio = slope[a] * over;
        for (var b = 0; b < a; b++)
        {
            var cross = schur[a * stride + b];
            var g = slope[b] - ratio * cross;
            var pivot = diagonal[b] - over * cross * cross;
            var isRegular = pivot > LeastPivot;
            if (!isRegular && !IsSingular(b))
            {
                found.Add(new([Open[a], Open[b]], IsSingular: true));
            }

            if (rest < 0 || (isRegular && g * g > rest * pivot))
            {
                found.Add(new([Open[a], Open[b]], IsSingular: false));
            }
        }
    }

    // target = source − v·vᵀ/pivot, on as many places as v has.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractOuter(double[] source, ReadOnlySpan<double> v, double pivot, double[] target)
    {
        ref var from = ref MemoryMarshal.GetArrayDataReference(source);
        ref var to = ref MemoryMarshal.GetArrayDataReference(target);
        ref var row = ref MemoryMarshal.GetReference(v);
        var over = 1 / pivot;
        for (var i = 0; i < v.Length; i++)
        {
            var factor = v[i] * over;
            var start = (nuint)(i * stride);
            for (nuint j = 0; j < (nuint)v.Length; j += (nuint)Vector<double>.Count)
            {
                var updated = Vector.LoadUnsafe(ref from, start + j) - factor * Vector.LoadUnsafe(ref row, j);
                updated.StoreUnsafe(ref to, start + j);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Swap(double[] matrix, int a, int b)
    {
        for (var i = 0; i < Count; i++)
        {
            (matrix[a * stride + i], matrix[b * stride + i]) = (matrix[b * stride + i], matrix[a * stride + i]);
        }

        for (var i = 0; i < Count; i++)
        {
            (matrix[i * stride + a], matrix[i * stride + b]) = (matrix[i * stride + b], matrix[i * stride + a]);
        }
    }
}
