// For A = {y : aᵢ·y ≤ bᵢ}, φ(y) is the largest (aᵢ·y − bᵢ) / (aᵢ·k⁰).
namespace L0Notebooks;

public abstract partial record Gerstewitz
{
    /// <summary>A = {y : normal·y ≤ offset}, for which φ is a weighted sum.</summary>
    public static Gerstewitz HalfSpace(Vec normal, double offset = 0, Vec? direction = null) =>
        Polyhedron([Require.Finite(normal)], [Require.Finite(offset)], direction);

    /// <inheritdoc cref="HalfSpace(Vec, double, Vec)"/>
    public static Gerstewitz HalfSpace(IEnumerable<double> normal, double offset = 0) =>
        HalfSpace(new Vec(normal), offset, direction: null);

    /// <summary>A = corner − ℝᵐ₊, for which φ(y) is the largest (yᵢ − cornerᵢ) / k⁰ᵢ.</summary>
    public static Gerstewitz Orthant(Vec corner, Vec? direction = null) =>
        Polyhedron([.. Require.Finite(corner).Select((_, i) => Vec.Axis(corner.Count, i))], corner, direction);

    /// <inheritdoc cref="Orthant(Vec, Vec)"/>
    public static Gerstewitz Orthant(IEnumerable<double> corner) => Orthant(new Vec(corner), direction: null);

    /// <summary>A = {y : normals[i]·y ≤ offsets[i] for every i}.</summary>
    public static Gerstewitz Polyhedron(IReadOnlyList<Vec> normals, Vec offsets, Vec? direction = null)
    {
        ArgumentNullException.ThrowIfNull(normals);
        Require.That(normals.Count > 0, $"A needs at least one inequality.");
        Require.Count(normals.Count, Require.Finite(offsets), nameof(offsets));
        var dimension = Require.Finite(normals[0]).Count;
        return new Polyhedral([.. normals.Select(CheckedFace)], direction);

        Face CheckedFace(Vec normal, int i)
        {
            Require.Finite(normal, $"normals[{i}]");
            Require.Count(dimension, normal, $"normals[{i}]");
            return new(normal, offsets[i]);
        }
    }

    private sealed record Face(Vec Normal, double Offset)
    {
        // An inner product below this share of its terms' sizes is a few roundings of 0.
        private const double RelativeRounding = 1e-15;

        public double Excess(Vec y) => Normal.Dot(y) - Offset;

        public Face Over(double divisor) => new([.. Normal.Select(a => a / divisor)], Offset / divisor);

        /// <summary>a·k⁰, or 0 where it is only rounding.</summary>
        public double Slope(Vec direction)
        {
            var slope = Normal.Dot(direction);
            var size = Normal.Zip(direction, (a, k) => Math.Abs(a * k)).Sum();
            return Math.Abs(slope) > RelativeRounding * size ? slope : 0;
        }

        public string Inequality() => FormattableString.Invariant($"{Normal}·y ≤ {Offset:G6}");
    }

    private sealed record Polyhedral : Gerstewitz
    {
        // Projections onto walls that leave no room never end.
        private const int MostProjections = 100_000;

        // A wall counts as met within this share of ‖y‖, since two walls may leave only a plane between them.
        private const double WallTolerance = 1e-12;

        // Any factor under 2 converges, and one near 2 lands well inside the wall.
        private const double OverRelaxation = 1.9;

        // Sloped faces are scaled to a·k⁰ = 1. Walls run parallel to k⁰ and bound the domain of φ.
        private readonly ValueList<Face> sloped, walls;

        public Polyhedral(Face[] faces, Vec? direction)
            : base(faces[0].Normal.Count, direction)
        {
            Require.That(faces.All(face => face.Normal.Norm > 0), $"A normal must not be 0.");
            if (faces.FirstOrDefault(face => face.Slope(Direction) < 0) is { } facing)
            {
                throw Escapes(Direction, $"the normal {facing.Normal} has a negative inner product with k⁰");
            }

            var rising = faces.Where(face => face.Slope(Direction) > 0);
            sloped = [.. rising.Select(face => face.Over(face.Slope(Direction)))];
            walls = [.. faces.Where(face => face.Slope(Direction) == 0)];
            Require.That(
                WallsLeaveRoom(),
                $"A must not be empty, but no point was found that meets its inequalities parallel to k⁰.");
            if (sloped.Count == 0)
            {
                throw HoldsLine(Direction);
            }

            if (walls.Count == 0)
            {
                Faces = new([.. sloped.Select(face => face.Normal)], [.. sloped.Select(face => face.Offset)]);
            }
        }

        public override double? Lipschitz => walls.Count == 0 ? sloped.Max(face => face.Normal.Norm) : null;

        public override bool IsMonotone => sloped.Concat(walls).All(face => face.Normal.Min() >= 0);

        public override ParetoKind Guarantee =>
            IsMonotone && sloped.All(face => face.Normal.Min() > 0) ? ParetoKind.Pareto : base.Guarantee;

        internal override Faces? Faces { get; }

        public override string ToString()
        {
            var inequalities = sloped.Concat(walls).Select(face => face.Inequality());
            return $"φ of {{y : {string.Join(", ", inequalities)}}} along {Direction}";
        }

        internal override double ValueAt(Vec y) =>
            walls.Any(wall => wall.Excess(y) > 0) ? double.PositiveInfinity : sloped.Max(face => face.Excess(y));

        internal override Vec SubgradientAt(Vec y) => sloped.MaxBy(face => face.Excess(y))!.Normal;

        // Sliding along −k⁰ meets every sloped face, so only the walls can make A empty. Over-relaxed projections find
        // a point between them.
        private bool WallsLeaveRoom()
        {
            var units = walls.Select(wall => wall.Over(wall.Normal.Norm)).ToArray();
            var y = Vec.Zero(Dimension);
            for (var round = 0; round < MostProjections; round++)
            {
                var broken = units.FirstOrDefault(wall => wall.Excess(y) > WallTolerance * y.Norm);
                if (broken is null)
                {
                    return true;
                }

                y -= OverRelaxation * broken.Excess(y) * broken.Normal;
            }

            return false;
        }
    }
}
