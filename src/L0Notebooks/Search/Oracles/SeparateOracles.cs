namespace L0Notebooks;

/// <summary>Objectives of any kinds, each with an oracle and a scratch of its own.</summary>
internal sealed class SeparateOracles : VectorOracle
{
    // The share of a variable's value that the method of multipliers can be trusted to.
    private const double LastBits = 1e-14;

    private readonly Part[] parts;

    /// <summary>Measures each objective's scales at a point where all are finite.</summary>
    public SeparateOracles(Objective[] objectives, double[] at, double[] lower, double[] upper, CancellationToken stop)
    {
        parts = Array.ConvertAll(objectives, f => Part.Of(f, at, lower, upper, stop));
        Kinks = parts.Sum(part => part.KinkScales.Length);
        MayHideKinks = objectives.Any(f => f.HessianAt(Vec.Own(at)) is null || f.RisingKinks.Contains(false));
    }

    public override int Kinks { get; }

    public override bool MayHideKinks { get; }

    public override Vec Values(double[] x, Scratch scratch) =>
        [.. parts.Select((part, i) => part.Oracle.Value(x, scratch.Part(i)))];

    /// <summary>For each objective, roughly the most that one variable could gain from a point.</summary>
    public Vec Gains(double[] x, Scratch scratch) =>
    [
        .. parts.Select((part, i) =>
            Largest(part.Oracle.Gradient(x, scratch.Part(i)).Zip(part.Scales, (g, curvature) => g / curvature * g))),
    ];

    public override double[] Scales(Vec weights) => Vec.Mix(weights, i => parts[i].Scales).Raw;

    public override Oracle Softened(Softening softening)
    {
        var oracles = parts.Zip(Soften(softening), (part, soft) =>
            part.Oracle is GradientOracle own && part.KinkScales.Length > 0 ? own.For(soft.Smooth) : part.Oracle);
        return new ScalarisedOracle([.. oracles], [.. parts.Select(part => part.Scales)], softening.Max);
    }

    public override bool HasSlopes(double[] x, int[] columns, Scratch scratch) => parts.Index().All(part =>
        part.Item.Oracle.IsBuiltIn
        || part.Item.Oracle.Gradient(x, scratch.Part(part.Index), columns).All(double.IsFinite));

    public override Revision Revise(Softening softening, double[] x, Scratch scratch)
    {
        if (Kinks == 0)
        {
            return base.Revise(softening, x, scratch);
        }

        var at = Vec.Own(x);
        var soft = Soften(softening);
        Vec values = [.. soft.Select(f => f.Smooth.ValueAt(at))];
        Vec sensitivities = [.. parts.Select(part => part.Sensitivity(at))];
        var rounding = LastBits * softening.Max.Weights(values).Dot(sensitivities);
        return new(values, [.. soft.SelectMany(f => f.OddsAt(at))], rounding);
    }

    private static double Largest(IEnumerable<double> values) => values.Where(double.IsFinite).Append(0).Max();

    private List<SoftObjective> Soften(Softening softening)
    {
        var soft = new List<SoftObjective>();
        var taken = 0;
        foreach (var (oracle, _, kinkScales) in parts)
        {
            var odds = softening.Odds.Skip(taken);
            var widths = kinkScales.Select(scale => softening.KinkWidth * scale);
            SoftKink[] kinks = [.. odds.Zip(widths, (own, width) => new SoftKink(own, width))];
            soft.Add(kinks.Length > 0 ? oracle.F.Soften(kinks) : new(oracle.F, _ => []));
            taken += kinks.Length;
        }

        return soft;
    }

    private sealed record Part(Oracle Oracle, Vec Scales, double[] KinkScales)
    {
        // So narrow that softening changes nothing, and the odds are the difference of the two sides over this.
        private const double Sharp = 1e-100;

        public static Part Of(Objective f, double[] at, double[] lower, double[] upper, CancellationToken stop)
        {
            if (f is MatrixObjective overMatrix)
            {
                var oracle = new MatrixOracle(overMatrix);
                return new(oracle, Vec.Own(Oracle.Checked(oracle.Scales(new(stop)))), []);
            }

            var scales = VariableScales.Of(f, at, lower, upper, stop);
            var own = new GradientOracle(f, scales, upper, prefersExact: true);
            return new(own, Vec.Own(own.Scales(new(stop))), KinkScalesOf(f, at, scales));
        }

        /// <summary>How much the objective changes for a given share of every variable.</summary>
        public double Sensitivity(Vec x) =>
            Oracle.F.EvaluateAt(x).Gradient.Zip(x, (g, value) => Math.Abs(g * value)).Where(double.IsFinite).Sum();

        // How far apart each kink's two sides are, at the point and about a length away; 0 if it is to stay sharp.
        private static double[] KinkScalesOf(Objective f, double[] at, VariableScale[] scales)
        {
            if (f.Kinks.Length == 0)
            {
                return [];
            }

            var sharp = f.Soften([.. f.Kinks.Select(_ => new SoftKink(0, Sharp))]);
            Vec away = [.. at.Select((value, j) => value + scales[j].Length * Math.Sin(1.0 + (double)j * j))];
            var apart = sharp.OddsAt(Vec.Own(at)).Zip(sharp.OddsAt(away), (a, b) => Sharp * Largest([a, -a, b, -b]));
            var positive = apart.Select(scale => scale > 0 ? scale : 1);
            return [.. positive.Zip(f.RisingKinks, (scale, rises) => rises ? scale : 0)];
        }
    }
}
