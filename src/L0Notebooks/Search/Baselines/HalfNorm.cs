namespace L0Notebooks;

/// <summary>
/// The penalty that Gu et al. (2020) put on energy layers, λ·Σ‖x_G‖^½, by FISTA with backtracking and the closed-form
/// half threshold. Each group is measured by its columns' typical norm, so that none is favoured by its scale.
/// </summary>
internal sealed record HalfNorm : Baseline
{
    // It has converged when a round of steps lowers the penalised objective by less than this share of its magnitude.
    private const int StepsPerRound = 50, MostRounds = 100;
    private const double Tolerance = 1e-4;

    // Each step tries a little more than the last step length, and halves it until the step is safe.
    private const double Growth = 1.1, ShortestLength = 1e-30;

    public override double LeastLambda => 1e-5;

    /// <summary>The factor by which the proximal map of τ‖x‖^½ shrinks a vector of the given norm.</summary>
    public static double Shrinkage(double norm, double tau) => norm <= 1.5 * Math.Pow(tau, 2.0 / 3)
        ? 0
        : 2.0 / 3 * (1 + Math.Cos(2.0 / 3 * (Math.PI - Math.Acos(tau / 4 * Math.Pow(norm / 3, -1.5)))));

    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var penalty = new Penalty(problem, Metric(problem), lambda / Math.Pow(2 * problem.TypicalWorth, 0.25));
        var state = new State(warm.Point, warm.Point, Momentum: 1, Length: 1);
        var hasConverged = false;
        var passed = new List<Point>();
        while (!hasConverged && passed.Count < MostRounds)
        {
            var before = state.At.Value + penalty.At(state.At.X);
            for (var step = 0; step < StepsPerRound; step++)
            {
                state = Step(penalty, state, scratch);
            }

            var after = state.At.Value + penalty.At(state.At.X);
            var small = problem.Search.Tolerances.Negligible(state.At.Value, Tolerance);
            hasConverged = before - after <= small;
            passed.Add(state.At);
        }

        return new(state.At, warm.Memory, hasConverged) { Passed = [.. passed] };
    }

    private static double[] Metric(BaselineProblem problem)
    {
        var scales = problem.Search.Scales;
        var totals = problem.Sums(j => scales[j]);
        var counts = problem.Sums(_ => 1);
        var charged = problem.Search.Region.Charged;
        var means = problem.UnitOf.Select((unit, j) => charged[j] ? totals[unit] / counts[unit] : scales[j]);
        return [.. means.Select(scale => scale > 0 ? scale : 1)];
    }

    private static State Step(Penalty penalty, State state, Scratch scratch)
    {
        var search = penalty.Problem.Search;
        var ahead = state.Ahead;
        var gradient = search.Oracle.Gradient(ahead.X, scratch);
        var length = Growth * state.Length;
        var next = search.At(penalty.ProximalStep(ahead.X, gradient, length), scratch);
        while (!IsUnderBound(next, length) && length > ShortestLength)
        {
            length /= 2;
            next = search.At(penalty.ProximalStep(ahead.X, gradient, length), scratch);
        }

        var momentum = (1 + Math.Sqrt(1 + 4 * state.Momentum * state.Momentum)) / 2;
        var extrapolated = Oracle.Between(state.At.X, next.X, 1 + (state.Momentum - 1) / momentum);
        return new(next, search.At(extrapolated, scratch), momentum, length);

        bool IsUnderBound(Point point, double t)
        {
            var bound = ahead.Value + search.Noise(ahead);
            for (var j = 0; j < gradient.Length; j++)
            {
                var move = point.X[j] - ahead.X[j];
                bound += move * (gradient[j] + penalty.Metric[j] * move / (2 * t));
            }

            return point.Value <= bound;
        }
    }

    private sealed record State(Point At, Point Ahead, double Momentum, double Length);

    /// <summary>Weight·Σ‖x_G‖^½, with the norms taken in a diagonal metric.</summary>
    private sealed record Penalty(BaselineProblem Problem, double[] Metric, double Weight)
    {
        public double At(double[] x) => Weight * Norms(x).Sum(Math.Sqrt);

        public double[] ProximalStep(double[] x, double[] gradient, double length)
        {
            var (lower, upper, charged) = Problem.Search.Region;
            var stepped = x.Select((v, j) => v - length * gradient[j] / Metric[j]);
            double[] moved = [.. stepped.Select((v, j) => Math.Clamp(v, lower[j], upper[j]))];
            var factors = Array.ConvertAll(Norms(moved), norm => norm > 0 ? Shrinkage(norm, length * Weight) : 0);
            return [.. moved.Select((v, j) => charged[j] ? v * factors[Problem.UnitOf[j]] : v)];
        }

        private double[] Norms(double[] x) => Array.ConvertAll(Problem.Sums(j => Metric[j] * x[j] * x[j]), Math.Sqrt);
    }
}
