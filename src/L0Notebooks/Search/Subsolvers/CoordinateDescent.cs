// Nesterov's momentum between passes of exact coordinate steps, restarted as by O'Donoghue and Candès.
using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>What the passes on one model hand on to those on the next.</summary>
/// <param name="Velocity">The last pass's change in each variable.</param>
/// <param name="Age">The passes since the last restart.</param>
/// <param name="Passes">The passes that a model gets.</param>
internal sealed record Momentum(double[] Velocity, int Age, int Passes)
{
    public static Momentum None(int dimension) => new(new double[dimension], Age: 0, Passes: 0);
}

/// <summary>
/// Minimises a sum of squares within bounds, with no Gram matrix. A pass takes time in proportion to the entries,
/// where a tableau takes it with the cube of the variables. It lives for one step.
/// </summary>
internal sealed class CoordinateDescent(SumOfSquares model, double[] start, double[] lower, double[] upper)
{
    // A variable that lies still at a bound is visited once in so many passes.
    private const int Rest = 6;

    // A variable in no term is visited in a round of its own.
    private readonly int[][][] rounds =
        [.. Dissection.Rounds(model.Columns), [Indices.Where(start.Length, i => model.Columns[i].Tops.Count == 0)]];

    private readonly double operations = model.Columns.Sum(column => (double)column.Cells.Count);

    /// <summary>The point after some passes, the fall in the model's value, and the momentum to go on with.</summary>
    public (double[] X, double Fall, Momentum Momentum) Run(Momentum momentum, int seed, CancellationToken stop)
    {
        var (velocity, age, passes) = momentum;
        var random = new Random(seed);
        var at = new Position([.. start], model.Start.Copy());
        var before = Behind(at, velocity);
        var next = new Position(new double[start.Length], model.Start.Copy());
        var value = 0.0;
        for (var pass = 0; pass < passes; pass++)
        {
            stop.ThrowIfCancellationRequested();
            next.Extrapolate(before, at, age / (age + 3.0));
            Pass(next, pass, random);
            var nextValue = ValueAt(next);
            if (nextValue <= value)
            {
                (before, at, next) = (at, next, before);
                value = nextValue;
                age++;
            }
            else if (age > 0)
            {
                age = 0;
            }
            else
            {
                break;
            }
        }

        return (at.X, -value, new((Vec.Own(at.X) - Vec.Own(before.X)).Raw, age, passes));
    }

    private Position Behind(Position at, double[] velocity)
    {
        var terms = at.Terms.Copy();
        foreach (var i in Indices.NonZero(velocity))
        {
            terms.Add(-velocity[i], model.Columns[i]);
        }

        return new((Vec.Own(at.X) - Vec.Own(velocity)).Raw, terms);
    }

    private void Pass(Position at, int pass, Random random)
    {
        foreach (var sets in rounds)
        {
            var due = Array.ConvertAll(sets, set => Due(set, at.X, pass, random));
            Workers.For(due.Length, operations, set => Visit(due[set], at));
        }
    }

    private int[] Due(int[] set, double[] x, int pass, Random random)
    {
        var due = Array.FindAll(set, i => (x[i] != lower[i] && x[i] != upper[i]) || (i + pass) % Rest == 0);
        random.Shuffle(due);
        return due;
    }

    // Extrapolation may have left the bounds, and each variable's own step brings it back.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int[] variables, Position at)
    {
        var (x, terms) = at;
        for (var k = 0; k < variables.Length; k++)
        {
            var i = variables[k];
            ref readonly var column = ref model.Columns[i];
            var slope = model.Slope[i] + terms.Slope(column, model.Columns[variables[(k + 1) % variables.Length]]);
            var best = column.Square > 0 ? Math.Clamp(x[i] - slope / column.Square, lower[i], upper[i]) : Flat(i);
            if (best != x[i])
            {
                terms.Add(best - x[i], column);
                x[i] = best;
            }
        }
    }

    // With no curvature a variable goes downhill to its bound. If there is none, only the objective can say how far.
    private double Flat(int i)
    {
        var bound = model.Slope[i] > 0 ? lower[i] : upper[i];
        return model.Slope[i] != 0 && double.IsFinite(bound) ? bound : start[i];
    }

    private double ValueAt(Position at)
    {
        var firstOrder = 0.0;
        for (var i = 0; i < start.Length; i++)
        {
            firstOrder += model.Slope[i] * (at.X[i] - start[i]);
        }

        return firstOrder + at.Terms.HalfSquares();
    }

    private sealed record Position(double[] X, TermValues Terms)
    {
        public void Extrapolate(Position from, Position to, double share)
        {
            for (var i = 0; i < X.Length; i++)
            {
                X[i] = to.X[i] + share * (to.X[i] - from.X[i]);
            }

            Terms.Extrapolate(from.Terms, to.Terms, share);
        }
    }
}
