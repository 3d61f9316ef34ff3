// φ(y) is where the line y − t k⁰ enters A, found by bisection.
namespace L0Notebooks;

public abstract partial record Gerstewitz
{
    /// <summary>
    /// A closed convex set given by a membership test. Its conditions are probed along rays from one member, and its
    /// convexity is taken on trust. Values are as exact as the test; subgradients are differences, good to about five
    /// digits.
    /// </summary>
    /// <param name="contains">Whether a point is in A. It must be pure.</param>
    /// <param name="member">Any point of A.</param>
    /// <param name="direction">k⁰.</param>
    public static Gerstewitz ConvexSet(Func<Vec, bool> contains, Vec member, Vec? direction = null)
    {
        ArgumentNullException.ThrowIfNull(contains);
        return new Tested(contains, Require.Finite(member), direction);
    }

    private sealed record Tested : Gerstewitz
    {
        // Enough halvings to close the widest bracket down to rounding.
        private const int Halvings = 100;

        // Beyond 2⁴⁰ times its own scale, a point is lost in the rounding of a ray.
        private const int MostDoublings = 40;

        // The step of a central difference, in square roots of the rounding of φ, which balances its two errors.
        private const double SmoothStep = 30;

        // Forward and backward slopes that differ by more than this many steps have a kink between them.
        private const double MostCurvature = 10;

        // Beside a kink the step is short, in roundings of φ, so that a short way aside clears the kink.
        private const double KinkStep = 1e6;

        // How far aside the differences are then taken: in steps, or as a share of the way to the member.
        private const double StepsAside = 100;
        private const double ShareTowardMember = 1e-5;

        private readonly Func<Vec, bool> contains;
        private readonly Vec member;

        public Tested(Func<Vec, bool> contains, Vec member, Vec? direction)
            : base(member.Count, direction)
        {
            this.contains = contains;
            this.member = member;
            Require.That(contains(member), $"The member {member} is not in A.");
            if (Exit(-Direction) is { } outside)
            {
                throw Escapes(Direction, $"{member} is in A and {outside} is not");
            }

            if (Exit(Direction) is null)
            {
                throw HoldsLine(Direction);
            }

            IsMonotone = Enumerable.Range(0, Dimension).All(i => Exit(-Vec.Axis(Dimension, i)) is null);
        }

        // The subgradients of a monotone φ are non-negative and have g·k⁰ = 1.
        public override double? Lipschitz => IsMonotone && Direction.Min() > 0 ? 1 / Direction.Min() : null;

        public override bool IsMonotone { get; }

        public override string ToString() => $"φ of a convex set around {member} along {Direction}";

        internal override double ValueAt(Vec y)
        {
            bool Brackets(double t) => contains(y - t * Direction) && !contains(y + t * Direction);
            var reach = Distances(y, Direction).FirstOrDefault(Brackets, double.PositiveInfinity);
            if (!double.IsFinite(reach))
            {
                return reach;
            }

            var outside = -reach;
            var inside = reach;
            for (var halving = 0; halving < Halvings; halving++)
            {
                var middle = (outside + inside) / 2;
                if (contains(y - middle * Direction))
                {
                    inside = middle;
                }
                else
                {
                    outside = middle;
                }
            }

            return inside;
        }

        // Sliding along k⁰ leaves the subgradients as they are, and on the boundary of A the rounding is least.
        internal override Vec SubgradientAt(Vec y)
        {
            var onBoundary = y - ValueAt(y) * Direction;
            var rounding = MathNet.Numerics.Precision.PositiveDoublePrecision * (1 + onBoundary.Norm);
            var slopes = WhereSmooth(onBoundary, SmoothStep * Math.Sqrt(rounding))
                ?? BesideKink(onBoundary, KinkStep * rounding);
            Require.That(
                slopes is not null,
                $"φ is infinite right beside {y}, so no subgradient can be measured there.");
            return 1 / slopes.Dot(Direction) * slopes;
        }

        // Each coordinate of every subgradient lies between the backward and the forward slope.
        private Vec? WhereSmooth(Vec y, double h)
        {
            var forward = Slopes(y, h);
            var backward = Slopes(y, -h);
            var spread = (forward - backward).Norm;
            return spread / forward.Norm <= MostCurvature * h ? forward + backward : null;
        }

        // Differences across a kink are not a subgradient, so they are taken just beside y, in a direction that no face
        // is likely to follow. If that leaves the domain of φ, they are taken toward the member.
        private Vec? BesideKink(Vec y, double h)
        {
            Vec aside = [.. y.Select((_, i) => StepsAside * h * Math.Sin(1 + i * i))];
            Vec[] nearby = [y + aside, y + ShareTowardMember * (member - y)];
            return nearby.Select(near => Slopes(near, h) + Slopes(near, -h)).FirstOrDefault(found => found.IsFinite);
        }

        private Vec Slopes(Vec y, double h)
        {
            var here = ValueAt(y);
            var moved = Enumerable.Range(0, Dimension).Select(i => y + h * Vec.Axis(Dimension, i));
            return [.. moved.Select((there, i) => (ValueAt(there) - here) / (there[i] - y[i]))];
        }

        private double Scale(Vec y) => 1 + y.Norm + member.Norm;

        /// <summary>Growing multiples of a ray, up to where y would be lost in their rounding.</summary>
        private IEnumerable<double> Distances(Vec y, Vec ray) =>
            Enumerable.Range(0, MostDoublings + 1).Select(power => Math.ScaleB(Scale(y) / ray.Norm, power));

        /// <summary>
        /// A point outside A on the ray from the member. A closed convex set holds a ray from one member only if it
        /// does from all.
        /// </summary>
        private Vec? Exit(Vec ray) =>
            Distances(member, ray).Select(t => member + t * ray).FirstOrDefault(y => !contains(y));
    }
}
