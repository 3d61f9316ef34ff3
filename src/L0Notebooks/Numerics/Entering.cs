using System.Numerics;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

/// <summary>What dropping a variable does to the others: slope += Push·Column, and curvature += Bend·Column².</summary>
internal readonly record struct DropEffect(double[] Column, double Push, double Bend);

/// <summary>The change in a bounded quadratic model from bringing each variable into use, for all at once.</summary>
/// <param name="Slope">The gradient.</param>
/// <param name="Diagonal">The curvature that is left once the variables in use are refitted.</param>
/// <param name="Lower">The lower bounds.</param>
/// <param name="Upper">The upper bounds.</param>
/// <param name="Least">The curvature at or below which a variable cannot enter.</param>
/// <param name="Barred">Added to each change: 0, or infinity to rule the variable out.</param>
internal readonly record struct Entering(
    double[] Slope, double[] Diagonal, double[] Lower, double[] Upper, double[] Least, double[] Barred)
{
    /// <summary>Writes the least g·v + ½s·v² over each variable's bounds, after a drop. Returns the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Changes(DropEffect drop, double[] changes)
    {
        var (slope, diagonal, lower, upper, least, barred) = this;
        var never = new Vector<double>(double.PositiveInfinity);
        var lowest = never;
        var j = 0;
        for (; j + Vector<double>.Count <= changes.Length; j += Vector<double>.Count)
        {
            var c = new Vector<double>(drop.Column, j);
            var g = new Vector<double>(slope, j) + drop.Push * c;
            var s = new Vector<double>(diagonal, j) + drop.Bend * c * c;
            var raised = Vector.MaxNative(-g / s, new Vector<double>(lower, j));
            var v = Vector.MinNative(raised, new Vector<double>(upper, j));
            var canEnter = Vector.GreaterThan(s, new Vector<double>(least, j));
            var ifEntered = v * (g + 0.5 * s * v) + new Vector<double>(barred, j);
            var change = Vector.ConditionalSelect(canEnter, ifEntered, never);
            change.CopyTo(changes, j);
            lowest = Vector.MinNative(lowest, change);
        }

        var result = double.PositiveInfinity;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = Math.Min(result, lowest[lane]);
        }

        for (; j < changes.Length; j++)
        {
            var c = drop.Column[j];
            var g = slope[j] + drop.Push * c;
            var s = diagonal[j] + drop.Bend * c * c;
            var v = Math.Clamp(-g / s, lower[j], upper[j]);
            changes[j] = s > least[j] ? v * (g + 0.5 * s * v) + barred[j] : double.PositiveInfinity;
            result = Math.Min(result, changes[j]);
        }

        return result;
    }
}
