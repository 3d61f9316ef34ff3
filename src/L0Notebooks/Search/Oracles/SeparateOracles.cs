namespace L0Notebooks;

/// <summary>Objectives of any kinds, each with an oracle and a scratch of its own.</summary>
internal sealed class SeparateOracles : VectorOracle
{
    private readonly Part[] parts;

    /// <summary>Measures each objective's scales at a point where all are finite.</summary>
    public SeparateOracles(Objective[] objectives, double[] at, double[] lower, double[] upper, CancellationToken stop)
    {
        parts = Array.ConvertAll(objectives, f => Part.Of(f, at, lower, upper, stop));
        Kinks = parts.Sum(part => part.KinkScales.Length);
    }

    public override int Kinks { get; }

    /// <summary>For each objective, roughly the most that one variable can change it by.</summary>
    public Vec Energies => [.. parts.Select(part => part.Energy)];

    public override Vec Values(double[] x, Scratch scratch) =>
        [.. parts.Select((part, i) => part.Oracle.Value(x, scratch.Part(i)))];

    public override double[] Scales(Vec weights) => Vec.Mix(weights, i => parts[i].Scales).Raw;

    public override Oracle Softened(Softening softening)
    {
        var oracles = parts.Zip(Soften(softening), (part, soft) =>
            part.Oracle is GradientOracle own && part.KinkScales.Length > 0 ? own.For(soft.Smooth) : part.Oracle);
        return new ScalarisedOracle([.. oracles], [.. parts.Select(part => part.Scales)], softening.Max);
    }

    public override (Vec Values, Vec Odds) Revise(Softening softening, double[] x, Scratch scratch)
    {
        if (Kinks == 0)
        {
            return base.Revise(softening, x, scratch);
        }

        var at = Vec.Own(x);
        var soft = Soften(softening);
        return ([.. soft.Select(f => f.Smooth.ValueAt(at))], [.. soft.SelectMany(f => f.OddsAt(at))]);
    }

    private List<SoftObjective> Soften(Softening softening)
    {
        var soft = new List<SoftObjective>();
        var taken = 0;
        foreach (var (oracle, _, kinkScales, _) in parts)
        {
            var odds = softening.Odds.Skip(taken);
            var widths = kinkScales.Select(scale => softening.KinkWidth * scale);
            SoftKink[] kinks = [.. odds.Zip(widths, (own, width) => new SoftKink(own, width))];
            soft.Add(kinks.Length > 0 ? oracle.F.Soften(kinks) : new(oracle.F, _ => []));
            taken += kinks.Length;
        }

        return soft;
    }

    private sealed record Part(Oracle Oracle, Vec Scales, double[] KinkScales, double Energy)
    {
        // So narrow that softening changes nothing, and the odds are the difference of the two sides over this.
        private const double Sharp = 1e-100;

        public static Part Of(Objective f, double[] at, double[] lower, double[] upper, CancellationToken stop)
        {
            var scratch = new Scratch(stop);
            if (f is MatrixObjective overMatrix)
            {
                var oracle = new MatrixOracle(overMatrix);
                var squares = Oracle.Checked(oracle.Scales(scratch));
                var gains = oracle.Gradient(at, scratch).Zip(squares, (g, square) => g / square * g);
                return new(oracle, Vec.Own(squares), [], Largest(gains));
            }

            var scales = VariableScales.Of(f, at, lower, upper, stop);
            var own = new GradientOracle(f, scales, upper, prefersExact: true);
            var changes = own.Gradient(at, scratch).Zip(scales, (g, scale) => Math.Abs(g) * scale.Length);
            var energy = Largest([.. changes, .. scales.Select(scale => scale.Energy)]);
            return new(own, Vec.Own(own.Scales(scratch)), KinkScalesOf(f, at, scales), energy);
        }

        // How far apart each kink's two sides are, at the point and about a length away from it.
        private static double[] KinkScalesOf(Objective f, double[] at, VariableScale[] scales)
        {
            if (f.Kinks.Length == 0)
            {
                return [];
            }

            var sharp = f.Soften([.. f.Kinks.Select(_ => new SoftKink(0, Sharp))]);
            Vec away = [.. at.Select((value, j) => value + scales[j].Length * Math.Sin(1.0 + (double)j * j))];
            var apart = sharp.OddsAt(Vec.Own(at)).Zip(sharp.OddsAt(away), (a, b) => Sharp * Largest([a, -a, b, -b]));
            return [.. apart.Select(scale => scale > 0 ? scale : 1)];
        }

        private static double Largest(IEnumerable<double> values) => values.Where(double.IsFinite).Append(0).Max();
    }
}
