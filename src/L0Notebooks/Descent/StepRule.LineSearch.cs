namespace L0Notebooks;

public abstract partial record StepRule
{
    // A cautious first length, and not a round one, which could land on 0 and lose a coordinate.
    private const double Guess = 0.099;

    /// <summary>Whether this rule needs the shortest subgradient.</summary>
    internal bool FollowsKinks => this is LineSearching;

    /// <summary>
    /// Algorithm 4's own rule: 0.99/L, cut short where f would start to rise. That puts the step on a kink, where the
    /// shortest subgradient leads along it. Without L the length is found by doubling. Where the kinks are not known,
    /// the length diminishes.
    /// </summary>
    internal static StepRule ForKinks(double? lipschitz, bool areKinksKnown)
    {
        double? longest = lipschitz > 0 ? SafeShare / lipschitz : null;
        return areKinksKnown ? new LineSearching(longest) : Diminishing(longest ?? Guess);
    }

    private sealed record LineSearching(double? Longest) : StepRule
    {
        // A step is long enough once the descent is down to this share of what it was.
        private const double Flattened = 0.5;

        // It is too long once the descent is below this share, which is 0 less some rounding.
        private const double Rising = -1e-6;

        // A rise in f below this share of its size may be rounding alone.
        private const double RelativeRounding = 1e-12;

        // A step lands this far inside the reach within which a kink is active. At its edge the kink would come and go.
        private const double ShareOfReach = 0.01;

        // Along a kink and near the minimum, a piece's gradient this much larger hides the descent in its rounding.
        private const double MostGradientOverSlope = 1e5;

        private const int MostTrials = 60;

        internal override Iterate Take(
            Iterate at, double slope, Func<double, Vec> move, Func<Vec, Iterate> evaluate, double zeroTolerance)
        {
            if (slope > 0 && Search(at, slope, t => evaluate(move(t))) is { Length: > 0 } found)
            {
                var snapped = SupportKernels.Snap(found.At.X, zeroTolerance);
                var next = snapped == found.At.X ? found.At : evaluate(snapped);
                return next.After(at, found.Length);
            }

            return base.Take(at, slope, move, evaluate, zeroTolerance);
        }

        // Where no length descends, the method goes on as the subgradient method does.
        private protected override double LengthAt(Iterate at, double slope) =>
            (Longest ?? Guess) / Math.Sqrt(at.Index + 1.0);

        // Where the two tangents meet: for two straight pieces, at the kink itself.
        private static double Between(Trial near, Trial far, double slope, double precision)
        {
            var span = far.Length - near.Length;
            var fall = (near.At.BaseValue - far.At.BaseValue) / (slope * slope);
            var meeting = (fall - far.Descent * span) / (near.Descent - far.Descent);
            var isInside = meeting >= -precision && meeting <= span + precision;
            return near.Length + (isInside ? Math.Clamp(meeting, 0, span) : span / 2);
        }

        private static Trial Try(double length, Iterate there, Vec direction)
        {
            var isHidden = there.Leading.Norm * direction.Norm > MostGradientOverSlope;
            return new(length, there, (isHidden ? there.Gradient : there.Leading).Dot(direction));
        }

        private Trial Search(Iterate at, double slope, Func<double, Iterate> after)
        {
            var direction = 1 / (slope * slope) * SupportKernels.Project(at.X, at.Gradient);
            var ceiling = at.BaseValue + RelativeRounding * Math.Abs(at.BaseValue);
            var precision = ShareOfReach * Subgradients.Reach(at.X) / slope;
            var near = new Trial(0, at, Descent: 1);
            Trial? far = null;
            var length = Longest ?? Math.Max(Guess, at.Step);
            for (var trials = 0; trials < MostTrials; trials++)
            {
                var trial = Try(length, after(length), direction);
                var isLower = trial.At.IsFinite && trial.At.BaseValue <= ceiling;
                var isDownhill = isLower && trial.Descent >= Rising;
                if (isDownhill && (trial.Descent <= Flattened || length == Longest))
                {
                    return trial;
                }

                near = isDownhill ? trial : near;
                far = isDownhill ? far : trial;
                length = far is null ? 2 * length : Between(near, far, slope, precision);
                if (isLower && Math.Abs(length - trial.Length) <= precision)
                {
                    // A kink that nothing told of blocks the way at once.
                    return length > precision ? trial : near with { Length = 0 };
                }
            }

            return near;
        }

        /// <summary>A length, the iterate there, and how fast f falls there as a share of how fast it began.</summary>
        private sealed record Trial(double Length, Iterate At, double Descent);
    }
}
