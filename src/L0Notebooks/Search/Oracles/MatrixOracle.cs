using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// The oracle of a loss over a matrix. Since max(e, 0)² is the least (e + u)² over u ≥ 0, the one-sided terms
/// nearest their kinks enter the model as slack variables u, and the model stays exact while they switch on and off.
/// </summary>
internal sealed class MatrixOracle(MatrixObjective f) : Oracle
{
    public override Objective F => f;

    public override bool IsQuadratic => f.Loss.IsQuadratic;

    public override bool IsCurved => f.Loss.IsCurved;

    public override bool IsBuiltIn => true;

    public override double Value(double[] x, Scratch scratch) => f.Loss.Value(scratch.Image(f.Map, x)) + f.Penalty(x);

    public override double[] Gradient(double[] x, Scratch scratch, int[]? columns = null)
    {
        var loss = f.LossAt(scratch.Image(f.Map, x), secondOrder: false);
        return f.Gradient(x, loss.Slope, columns);
    }

    public override double[] Scales(Scratch scratch)
    {
        var loss = f.LossAt(new double[f.Map.Rows], secondOrder: true);
        foreach (var hinge in loss.Hinges)
        {
            loss.Curvature[hinge.Row] += hinge.Curvature;
        }

        var squares = f.Map.Squares(loss.Curvature);
        foreach (var coupling in loss.Couplings)
        {
            squares = [.. squares.Zip(f.Map.MultiplyTransposed(coupling), (square, v) => square + v * v)];
        }

        return f.Ridge is null ? squares : (Vec.Own(squares) + 2 * f.Ridge).Raw;
    }

    public override double[]? Coupling(int column, int[] rows)
    {
        var unit = new double[f.Dimension];
        unit[column] = 1;
        return f.Loss.CurvatureBound is { } curvature ? f.GramTimes(curvature, unit, rows) : null;
    }

    public override Func<double, double> Along(double[] from, double[] to, Scratch scratch)
    {
        var start = scratch.Image(f.Map, from);
        var end = scratch.Image(f.Map, to);
        return t => f.Loss.Value(Between(start, end, t)) + (f.Ridge is null ? 0 : f.Penalty(Between(from, to, t)));
    }

    public override Expansion Expand(double[] x, int[] columns, int slacks, Triangle hessian, Scratch scratch)
    {
        var loss = f.LossAt(scratch.Image(f.Map, x), secondOrder: true);
        var hinges = loss.Hinges;
        var nearest = Indices.Best([.. hinges.Select(hinge => -Math.Abs(hinge.Excess))], slacks);

        // A hinge adds its curvature if it is switched on, or if a slack can take that curvature away again.
        var switchedOn = Indices.Where(hinges.Count, h => hinges[h].Excess > 0);
        foreach (var h in nearest.Where(h => hinges[h].Excess <= 0).Concat(switchedOn))
        {
            loss.Curvature[hinges[h].Row] += hinges[h].Curvature;
        }

        var gram = scratch.GramOf(f.Map);
        gram.Update(columns, loss.Curvature);
        var order = gram.Columns;
        Hinge[] slack = [.. nearest.Select(h => hinges[h]).OrderBy(hinge => hinge.Row)];
        hessian.CopyFrom(gram.Matrix, order.Length + slack.Length);
        AddCouplings(loss.Couplings, order, hessian);
        AddRidge(order, hessian);
        AddSlacks(slack, order, hessian);
        var slackSlopes = slack.Select(hinge => hinge.Curvature * Math.Max(hinge.Excess, 0));
        var slackValues = slack.Select(hinge => Math.Max(-hinge.Excess, 0));
        return new(order, [.. f.Gradient(x, loss.Slope, order), .. slackSlopes], [.. slackValues]);
    }

    private void AddCouplings(List<double[]> couplings, int[] columns, Triangle hessian)
    {
        var padding = new double[hessian.Order - columns.Length];
        foreach (var coupling in couplings)
        {
            hessian.AddOuter([.. f.Map.MultiplyTransposed(coupling, columns), .. padding], hessian.Order, [1], 1);
        }
    }

    private void AddRidge(int[] columns, Triangle hessian)
    {
        if (f.Ridge is null)
        {
            return;
        }

        for (var i = 0; i < columns.Length; i++)
        {
            hessian[i, i] += 2 * f.Ridge[columns[i]];
        }
    }

    // The hinges come in the order of their rows, and a row may have several.
    private void AddSlacks(Hinge[] hinges, int[] columns, Triangle hessian)
    {
        var next = 0;
        foreach (var panel in f.Map.Panels(columns, [.. hinges.Select(hinge => hinge.Row).Distinct()]))
        {
            for (var p = 0; p < panel.Rows.Length; p++)
            {
                for (; next < hinges.Length && hinges[next].Row == panel.Rows[p]; next++)
                {
                    var hinge = hinges[next];
                    var row = hessian.Row(columns.Length + next);
                    var cells = panel.Cells.AsSpan(p * columns.Length);
                    Kernels.Widest.Add(hinge.Sign * hinge.Curvature, cells, 0, row[..columns.Length]);
                    row[^1] = hinge.Curvature;
                }
            }
        }
    }
}
