using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// The surface of a loss over a matrix. Since max(e, 0)² is the least (e + u)² over u ≥ 0, the one-sided terms
/// nearest their kinks enter the model as slack variables u, and the model stays exact while they switch on and off.
/// </summary>
internal sealed class MatrixSurface(MatrixObjective f) : Surface
{
    private readonly LinearMap map = f.Map;
    private Gram? gram;
    private (double[]? X, double[] Z) latest = (null, []), earlier = (null, []);

    public override bool IsQuadratic => f.Loss.IsQuadratic;

    public override bool IsCurved => f.Loss is LogisticLoss;

    public override double Value(double[] x) => f.Loss.Value(Image(x)) + Ridge(x);

    public override double[] Gradient(double[] x, int[]? columns = null) => Pull(Model(x, secondOrder: false).Slope, x, columns);

    public override double[] Scales()
    {
        var model = Model(new double[map.Columns], secondOrder: true);
        model.Hinges.ForEach(hinge => model.Curvature[hinge.Row] += hinge.Curvature);
        var squares = map.Squares(model.Curvature);
        foreach (var coupling in model.Couplings)
        {
            squares = [.. squares.Zip(map.MultiplyTransposed(coupling), (square, v) => square + v * v)];
        }

        return f.Ridge is null ? squares : (Vec.Own(squares) + 2 * f.Ridge).Raw;
    }

    public override double[]? Coupling(int column, int[] rows)
    {
        var unit = new double[map.Columns];
        unit[column] = 1;
        return f.Loss.CurvatureBound is { } curvature ? map.MultiplyTransposed([.. map.Multiply(unit).Zip(curvature, (z, d) => z * d)], rows) : null;
    }

    public override Func<double, double> Along(double[] from, double[] to)
    {
        var (start, end) = (Image(from), Image(to));
        return t => f.Loss.Value(Between(start, end, t)) + (f.Ridge is null ? 0 : Ridge(Between(from, to, t)));
    }

    public override Expansion Expand(double[] x, int[] columns, int slacks, Triangle hessian)
    {
        var model = Model(x, secondOrder: true);
        var hinges = model.Hinges;
        var near = Indices.Best([.. hinges.Select(hinge => -Math.Abs(hinge.Excess))], slacks);
        foreach (var h in near.Where(h => hinges[h].Excess <= 0).Concat(Indices.Where(hinges.Count, h => hinges[h].Excess > 0)))
        {
            model.Curvature[hinges[h].Row] += hinges[h].Curvature;
        }

        (gram ??= new(map)).Update(columns, model.Curvature);
        var (order, count) = (gram.Columns, columns.Length);
        hessian.CopyFrom(gram.Matrix, count + near.Length);
        foreach (var coupling in model.Couplings)
        {
            hessian.AddOuter([.. map.MultiplyTransposed(coupling, order), .. new double[near.Length]], hessian.Order, [1], 1);
        }

        for (var i = 0; i < count && f.Ridge is not null; i++)
        {
            hessian[i, i] += 2 * f.Ridge[order[i]];
        }

        Hinge[] chosen = [.. near.Select(h => hinges[h]).OrderBy(hinge => hinge.Row)];
        AddSlacks(chosen, order, hessian);
        return new(order, [.. Pull(model.Slope, x, order), .. chosen.Select(h => h.Curvature * Math.Max(h.Excess, 0))], [.. chosen.Select(h => Math.Max(-h.Excess, 0))]);
    }

    private void AddSlacks(Hinge[] hinges, int[] columns, Triangle hessian)
    {
        var next = 0;
        foreach (var panel in map.Panels(columns, [.. hinges.Select(h => h.Row).Distinct()]))
        {
            for (var p = 0; p < panel.Rows.Length; p++)
            {
                for (; next < hinges.Length && hinges[next].Row == panel.Rows[p]; next++)
                {
                    var row = hessian.Row(columns.Length + next);
                    Kernels.Widest.Add(hinges[next].Sign * hinges[next].Curvature, panel.Cells.AsSpan(p * columns.Length), 0, row[..columns.Length]);
                    row[^1] = hinges[next].Curvature;
                }
            }
        }
    }

    private LossModel Model(double[] x, bool secondOrder)
    {
        var model = new LossModel(map.Rows, secondOrder);
        f.Loss.Expand(Image(x), 1, model);
        return model;
    }

    private double[] Pull(double[] slope, double[] x, int[]? columns)
    {
        var gradient = map.MultiplyTransposed(slope, columns);
        for (var i = 0; i < gradient.Length && f.Ridge is not null; i++)
        {
            var j = columns?[i] ?? i;
            gradient[i] += 2 * f.Ridge[j] * x[j];
        }

        return gradient;
    }

    private double Ridge(double[] x) => f.Ridge is null ? 0 : Indices.NonZero(x).Sum(j => f.Ridge[j] * x[j] * x[j]);

    // A search goes back and forth between the point it holds and the point it tries.
    private double[] Image(double[] x)
    {
        if (latest.X != x)
        {
            (latest, earlier) = (earlier.X == x ? earlier : (x, map.Multiply(x)), latest);
        }

        return latest.Z;
    }
}
