using L0Notebooks.Numerics;

namespace L0Notebooks;

public abstract partial record Objective
{
    /// <summary>Σ wᵢ fᵢ. Its Lipschitz constant is Σ |wᵢ| Lᵢ where every Lᵢ is known.</summary>
    public static Objective WeightedSum(Vec weights, params IEnumerable<Objective> objectives)
    {
        var parts = OnOneSpace(objectives);
        return new Combination(Require.Finite(Require.Count(parts.Count, weights), nameof(weights)), parts);
    }

    internal static ValueList<Objective> OnOneSpace(IEnumerable<Objective> objectives)
    {
        ArgumentNullException.ThrowIfNull(objectives);
        ValueList<Objective> all = [.. objectives];
        Require.That(
            all.Count > 0 && all.All(f => f is not null), $"At least one objective is needed, and none may be null.");
        var dimensions = all.Select(f => f.Dimension).ToArray();
        Require.That(
            dimensions.Distinct().Count() == 1,
            $"The objectives must share their variables, but have {string.Join(", ", dimensions)} of them.");
        return all;
    }

    /// <summary>Jᵀw, the weighted sum of the gradients.</summary>
    internal static Vec CombineGradients(Vec weights, IEnumerable<Evaluation> parts) =>
        weights.Zip(parts, (weight, part) => weight * part.Gradient).Aggregate((sum, gradient) => sum + gradient);

    private sealed record Combination(Vec Weights, ValueList<Objective> Parts) : Objective
    {
        public override int Dimension => Parts[0].Dimension;

        public override double? Lipschitz =>
            Weights.Zip(Parts, (weight, f) => Math.Abs(weight) * f.Lipschitz).Aggregate((sum, l) => sum + l);

        internal override bool IsQuadratic => Parts.All(f => f.IsQuadratic);

        internal override bool IsKnownConvex => Weights.Min() >= 0 && Parts.All(f => f.IsKnownConvex);

        internal override bool HasSuppliedGradient => Parts.Any(f => f.HasSuppliedGradient);

        internal override Operation[] Kinks => [.. Parts.SelectMany(f => f.Kinks)];

        internal override bool[] RisingKinks =>
            [.. Parts.SelectMany((f, i) => f.RisingKinks.Select(rises => rises && Weights[i] >= 0))];

        public override string ToString() => $"A sum of {Parts.Count} objectives with weights {Weights}";

        internal override Evaluation EvaluateAt(Vec x)
        {
            var parts = Array.ConvertAll(Parts.Raw, f => f.EvaluateAt(x));
            var value = Weights.Zip(parts, (weight, part) => weight * part.Value).Sum();
            return new(value, CombineGradients(Weights, parts));
        }

        internal override Vec GradientToward(Vec x, Vec direction, double reach) =>
            Vec.Mix(Weights, i => Parts[i].GradientToward(x, direction, reach));

        internal override SoftObjective Soften(ReadOnlySpan<SoftKink> kinks)
        {
            var soft = new List<SoftObjective>();
            foreach (var part in Parts)
            {
                var count = part.Kinks.Length;
                soft.Add(part.Soften(kinks[..count]));
                kinks = kinks[count..];
            }

            var smooth = new Combination(Weights, [.. soft.Select(part => part.Smooth)]);
            return new(smooth, x => [.. soft.SelectMany(part => part.OddsAt(x))]);
        }

        internal override Func<int, double[]>? HessianAt(Vec x)
        {
            Func<int, double[]>[] parts = [.. Parts.Select(f => f.HessianAt(x)).OfType<Func<int, double[]>>()];
            return parts.Length < Parts.Count ? null : j => Vec.Mix(Weights, i => Vec.Own(parts[i](j))).Raw;
        }

        internal override (Objective Varying, double Constant) SplitConstant()
        {
            var parts = Array.ConvertAll(Parts.Raw, f => f.SplitConstant());
            var constant = Weights.Zip(parts, (weight, part) => weight * part.Constant).Sum();
            return (new Combination(Weights, [.. parts.Select(part => part.Varying)]), constant);
        }

        internal override IEnumerable<Residue[]> ExactColumns(int[] variables) => Parts
            .Select(f => f.ExactColumns(variables))
            .Aggregate((upper, lower) => upper.Zip(lower, (top, bottom) => top.Concat(bottom).ToArray()));

        internal override double ValueAt(Vec x) => Weights.Zip(Parts, (weight, f) => weight * f.ValueAt(x)).Sum();
    }
}
