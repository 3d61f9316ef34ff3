namespace L0Notebooks;

/// <summary>The range of λ in which a model has the least loss + λ·size of its path.</summary>
/// <param name="Model">The model.</param>
/// <param name="From">The least such λ.</param>
/// <param name="To">The greatest such λ; infinite for the model of size 0.</param>
public sealed record LambdaInterval(FittedModel Model, double From, double To);

/// <summary>Where the proof for one size stands.</summary>
/// <param name="Model">The best model found.</param>
/// <param name="LowerBound">No model of this size has a lower loss.</param>
/// <param name="Nodes">The nodes visited for this size.</param>
public sealed record ModelProof(FittedModel Model, double LowerBound, long Nodes)
{
    /// <summary>How much lower the loss could still be.</summary>
    public double Gap => Model.Loss - LowerBound;

    /// <summary>Whether the model is proven to be the best of its size.</summary>
    public bool IsOptimal => Gap <= 0;

    /// <summary>In a size's last state that is no proof, why it is none.</summary>
    public ProofObstacle? Obstacle { get; internal init; }
}

/// <summary>Best-subset regression by support search. Sequences are lazy; arguments are checked at the call.</summary>
public static class BestSubset
{
    /// <summary>
    /// For each size from 1, the best model found with at most that many columns. The loss never rises.
    /// </summary>
    public static IEnumerable<FittedModel> Path(this Regression regression, int maxSize)
    {
        Require.AtLeast(1, maxSize);
        var form = new Formulation(regression);
        return Watcher.StepsSoFar("Fitting", stop => Settled(form, maxSize, stop).Skip(1), Described);
    }

    /// <summary>The best model found for loss + λ·size.</summary>
    public static FittedModel Fit(this Regression regression, double lambda) => regression.Fit([lambda]).Single();

    /// <summary>The best model found for each λ, in the order given.</summary>
    public static IEnumerable<FittedModel> Fit(this Regression regression, IEnumerable<double> lambdas)
    {
        double[] all = [.. lambdas.Select(lambda => Require.NonNegative(lambda))];
        var form = new Formulation(regression);
        return Watcher.StepsSoFar("Fitting", Models, model => $"the last λ took {model.Size} columns");

        IEnumerable<FittedModel> Models(CancellationToken stop)
        {
            var search = new ModelSearch(form, stop);
            return all.Select(lambda => search.Penalised(lambda).AtLeastOneUntilCancelled(stop).Last());
        }
    }

    /// <summary>
    /// The λ interval of each model of a path that is best for some λ, the smallest model first. The others are best
    /// for none.
    /// </summary>
    public static ValueList<LambdaInterval> LambdaIntervals(this IEnumerable<FittedModel> path)
    {
        // A path starts at size 1, but for a large enough λ the model with no free column is best.
        FittedModel[] models = [.. path];
        var lacksEmpty = models.Length > 0 && models.All(model => model.Size > 0);
        FittedModel[] empty = lacksEmpty ? [models[0] with { Size = 0, Loss = models[0].NullLoss }] : [];
        var bySize = models.Concat(empty).OrderBy(model => model.Size).ThenBy(model => model.Loss);
        var hull = bySize.DistinctBy(model => model.Size).Aggregate(Array.Empty<LambdaInterval>(), ExtendHull);
        return [.. hull.Skip(empty.Length)];
    }

    /// <summary>
    /// Branch and bound for each size from 1 to <paramref name="maxSize"/> in turn, for least squares. The last state
    /// of a size is its proof, or its remaining gap and <see cref="ModelProof.Obstacle"/>, at the latest after
    /// <paramref name="maxNodes"/> nodes.
    /// </summary>
    public static IEnumerable<ModelProof> Prove(this Regression regression, int maxSize, long maxNodes = long.MaxValue)
    {
        var form = new Formulation(regression);
        ExactSearch.RequireProvable(form.Problem, maxNodes);
        Require.AtLeast(1, maxSize);
        return Watcher.Steps(
            "Proving", Proofs, proof => $"size {proof.Model.MaxSize}, {proof.Nodes} nodes, gap {proof.Gap:G3}");

        IEnumerable<ModelProof> Proofs(CancellationToken stop)
        {
            var search = new ModelSearch(form, stop);
            var path = search.Path(maxSize).AtLeastOneUntilCancelled(stop).Last();
            if (stop.IsCancellationRequested)
            {
                // All that is known is that a sum of squares is not negative.
                return path.Models.Skip(1).Select(model =>
                    new ModelProof(model, LowerBound: 0, Nodes: 0) { Obstacle = ProofObstacle.Stopped });
            }

            return search.Proofs(path, maxNodes).UntilCancelled(
                isFinal: last => last.IsOptimal || !stop.IsCancellationRequested,
                stopped: last => last with { Obstacle = ProofObstacle.Stopped },
                stop);
        }
    }

    /// <summary>The path from the model with no free column. Each model is given out once it is final.</summary>
    internal static IEnumerable<FittedModel> FromEmpty(this Regression regression, int maxSize)
    {
        Require.AtLeast(1, maxSize);
        var form = new Formulation(regression);

        // An interrupt throws, since a choice of size must not be made from some of the sizes.
        return Watcher.Steps("Fitting", stop => Settled(form, maxSize, stop), Described);
    }

    private static FormattableString Described(FittedModel model) => $"size {model.MaxSize} is final";

    private static IEnumerable<FittedModel> Settled(Formulation form, int maxSize, CancellationToken stop)
    {
        var size = 0;
        foreach (var path in new ModelSearch(form, stop).Path(maxSize))
        {
            for (; size <= path.Settled; size++)
            {
                yield return path.Models[size];
            }
        }
    }

    // The lower convex hull of loss against size, with one more and larger model.
    private static LambdaInterval[] ExtendHull(LambdaInterval[] hull, FittedModel model)
    {
        if (hull is not [.. var earlier, var last])
        {
            return [new(model, 0, double.PositiveInfinity)];
        }

        if (model.Loss >= last.Model.Loss)
        {
            return hull;
        }

        var tie = (last.Model.Loss - model.Loss) / (model.Size - last.Model.Size);
        return tie >= last.To ? ExtendHull(earlier, model) : [.. earlier, last with { From = tie }, new(model, 0, tie)];
    }
}
