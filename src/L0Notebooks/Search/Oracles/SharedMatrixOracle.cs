namespace L0Notebooks;

/// <summary>Objectives that are losses over one matrix, and so share one product and one Gram matrix.</summary>
/// <param name="map">The matrix.</param>
/// <param name="losses">Each objective's loss.</param>
/// <param name="common">A loss that is added to every one.</param>
/// <param name="scales">A rough diagonal of the Hessian, which serves every weighting.</param>
internal sealed class SharedMatrixOracle(LinearMap map, Loss[] losses, Loss common, double[] scales) : VectorOracle
{
    public override Vec Values(double[] x, Scratch scratch)
    {
        var image = scratch.Image(map, x);
        return Each(losses, image) + Vec.Filled(losses.Length, common.Value(image));
    }

    public override double[] Scales(Vec weights) => scales;

    public override Oracle Softened(Softening softening) =>
        new MatrixOracle(new(map, new SoftMaxLoss(losses, softening.Max, common)));

    private static Vec Each(Loss[] losses, double[] z) => [.. losses.Select(loss => loss.Value(z))];

    private sealed record SoftMaxLoss(Loss[] Terms, SoftMax Max, Loss Common) : Loss
    {
        public override double Value(double[] z) => Max.Value(Each(Terms, z)) + Common.Value(z);

        public override void Expand(double[] z, double weight, LossModel model)
        {
            var values = Each(Terms, z);
            foreach (var (term, share) in Terms.Zip(Max.Weights(values)).Where(pair => pair.Second > 0))
            {
                term.Expand(z, weight * share, model);
            }

            Common.Expand(z, weight, model);
            if (model.IsSecondOrder && !Max.IsLinear)
            {
                Vec[] slopes = [.. Terms.Select(term => Slope(term, z))];
                var couplings = Max.Couplings(values).Select(mix => Vec.Mix(Math.Sqrt(weight) * mix, i => slopes[i]));
                model.Couplings.AddRange(couplings.Select(coupling => coupling.Raw));
            }
        }

        private static Vec Slope(Loss term, double[] z)
        {
            var model = new LossModel(z.Length, secondOrder: false);
            term.Expand(z, 1, model);
            return Vec.Own(model.Slope);
        }
    }
}
