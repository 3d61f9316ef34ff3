using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// ADMM on f(x) + λ‖z‖₀ with x = z: x minimises the second-order model of f plus ½ρ‖x − z + u‖², z is x + u clipped
/// to the bounds and hard-thresholded, and u gathers x − z. The penalty ρ doubles in stages until x and z agree.
/// </summary>
internal sealed record Admm : Baseline
{
    private const int MostStages = 30, StepsPerStage = 20;

    // ρ is relative to each variable's own curvature.
    private const double FirstPenalty = 1e-3;

    // The primal and dual residuals that count as none, as a share of z.
    private const double Tolerance = 1e-3;

    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var search = problem.Search;
        var candidates = Candidates.At(search with { Grouping = null }, warm.Point, warm.Memory, scratch);
        var used = search.Region.InUse(warm.Point.X).Union(search.Region.InUse(problem.Optimum.X));
        var x = warm.Point.X;
        var model = search.Oracle.Expand(x, [.. used.Union(candidates.Variables)], 0, scratch.Hessian, scratch);
        var split = new Split(problem, lambda, model, x.Pick(model.Columns), search.Scales.Pick(model.Columns));
        var state = new State(split.Centre, new double[model.Columns.Length], double.PositiveInfinity);
        var factor = new Triangle(0);
        for (var stage = 0; stage < MostStages && state.Residual > Tolerance; stage++)
        {
            scratch.Stop.ThrowIfCancellationRequested();
            var rho = Math.ScaleB(FirstPenalty, stage);
            Factor(scratch.Hessian, rho, split.Scales, factor);
            for (var step = 0; step < StepsPerStage; step++)
            {
                state = Step(split, state, rho, factor);
            }

            // u is the multiplier over ρ, which now doubles.
            state = state with { U = Array.ConvertAll(state.U, u => u / 2) };
        }

        var z = new Snapshot(model.Columns, state.Z, search.Dimension).Spread();
        var refitted = Newton.Refit(search, search.At(z, scratch), scratch);
        return new(refitted, candidates.Memory, state.Residual <= Tolerance);
    }

    private static void Factor(Triangle hessian, double rho, double[] scales, Triangle factor)
    {
        factor.CopyFrom(hessian, scales.Length);
        for (var k = 0; k < scales.Length; k++)
        {
            factor[k, k] += rho * scales[k];
        }

        Cholesky.Factor(factor);
    }

    private static State Step(Split split, State state, double rho, Triangle factor)
    {
        var (problem, lambda, model, centre, scales) = split;
        var (lower, upper, charged) = problem.Search.Region;
        var columns = model.Columns;
        var pull = scales.Select((scale, k) => rho * scale * (state.Z[k] - state.U[k] - centre[k]) - model.Slope[k]);
        var x = Vec.Own(centre) + Vec.Own(Cholesky.Solve(factor, [.. pull]));
        var shifted = x + Vec.Own(state.U);
        double[] clipped = [.. columns.Select((j, k) => Math.Clamp(shifted[k], lower[j], upper[j]))];

        var worths = new double[problem.UnitOf.Length];
        foreach (var (k, j) in columns.Index().Where(column => charged[column.Item]))
        {
            worths[problem.UnitOf[j]] += 0.5 * rho * scales[k] * clipped[k] * (2 * shifted[k] - clipped[k]);
        }

        Vec z = [.. columns.Select((j, k) => !charged[j] || worths[problem.UnitOf[j]] > lambda ? clipped[k] : 0)];
        var residual = Math.Max(Norm(x - z), Norm(z - Vec.Own(state.Z)));
        var size = Math.Max(Norm(z), Math.Sqrt(2 * problem.TypicalWorth));
        return new(z.Raw, (shifted - z).Raw, residual / size);

        double Norm(Vec v) => Math.Sqrt(v.Zip(scales, (value, scale) => scale * value * value).Sum());
    }

    /// <summary>The model that is split, with its centre and scales in the order of its columns.</summary>
    private sealed record Split(
        BaselineProblem Problem, double Lambda, Expansion Model, double[] Centre, double[] Scales);

    private sealed record State(double[] Z, double[] U, double Residual);
}
