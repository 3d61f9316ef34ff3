namespace L0Notebooks;

/// <summary>Objectives that are losses over one matrix, and so share one product and one Gram matrix.</summary>
/// <param name="map">The matrix.</param>
/// <param name="losses">Each objective's loss.</param>
/// <param name="common">A loss that is added to every one.</param>
/// <param name="scales">A rough diagonal of the Hessian, which serves every weighting.</param>
internal sealed class SharedMatrixOracle(LinearMap map, Loss[] losses, Loss common, double[] scales) : VectorOracle
{
    public override int Kinks { get; } = losses.Append(common).Sum(loss => loss.Kinks);

    public override Vec Values(double[] x, Scratch scratch) => Totals(losses, common, scratch.Image(map, x));

    public override double[] Scales(Vec weights) => scales;

    public override Oracle Softened(Softening softening) =>
        new MatrixOracle(new(map, Soft(softening)), softening.Staleness);

    public override Revision Revise(Softening softening, double[] x, Scratch scratch)
    {
        var soft = Soft(softening);
        var image = scratch.Image(map, x);
        Vec odds = [.. soft.Terms.Append(soft.Common).SelectMany(loss => loss.OddsAt(image))];
        return new(Totals(soft.Terms, soft.Common, image), odds, Rounding: 0);
    }

    private static Vec Each(Loss[] losses, double[] z) => [.. losses.Select(loss => loss.Value(z))];

    private static Vec Totals(Loss[] losses, Loss common, double[] z) =>
        Each(losses, z) + Vec.Filled(losses.Length, common.Value(z));

    private SoftMaxLoss Soft(Softening softening)
    {
        var soft = SumLoss.Softened([.. losses, common], softening.Odds.Span, softening.KinkWidth);
        return new(soft[..^1], softening.Max, soft[^1], softening.FlatWeight);
    }

    private sealed record SoftMaxLoss(Loss[] Terms, SoftMax Max, Loss Common, double FlatWeight) : Loss
    {
        public override bool IsCurved => Terms.Append(Common).Any(loss => loss.IsCurved);

        public override double Value(double[] z) => Max.Value(Each(Terms, z)) + Common.Value(z);

        public override void Expand(double[] z, double weight, LossModel model)
        {
            var values = Each(Terms, z);
            foreach (var (term, share) in Terms.Zip(Max.Weights(values)).Where(pair => pair.Second > LeastWeight))
            {
                term.Expand(z, weight * share, share > FlatWeight ? model : model.SlopeAlone);
            }

            Common.Expand(z, weight, model);
            if (model.IsSecondOrder && !Max.IsLinear)
            {
                model.Covariances.Add(new(Terms, [.. Max.Couplings(values).Select(mix => Math.Sqrt(weight) * mix)]));
            }
        }
    }
}
