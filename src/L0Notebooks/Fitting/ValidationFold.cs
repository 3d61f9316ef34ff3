using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>One fold's weight, and its held-out deviance at each size from 0.</summary>
internal sealed record FoldScores(double Weight, Vec Deviances);

/// <summary>One fold of cross-validation.</summary>
/// <param name="Whole">The regression on all rows.</param>
/// <param name="Held">The weight of each row that is held out, and 0 for the others.</param>
internal sealed record ValidationFold(Regression Whole, Vec Held)
{
    /// <summary>The regression that never sees the held-out rows.</summary>
    public Regression Training => Whole with { Weights = Whole.Weights - Held };

    /// <summary>Folds drawn from the regression's seed, and balanced by class for a logistic one.</summary>
    public static IEnumerable<ValidationFold> Of(Regression regression, int folds)
    {
        var rows = Indices.NonZero(regression.Weights.Raw);
        Require.That(
            folds >= 2 && folds <= rows.Length,
            $"Cross-validation needs from 2 folds to one for each of the {rows.Length} rows, not {folds}.");
        new Random(regression.Seed).Shuffle(rows);
        var byClass = rows.OrderBy(row => regression.Family == Family.Logistic ? regression.Y[row] : 0);
        var foldOf = new int[regression.X.Rows];
        foreach (var (place, row) in byClass.Index())
        {
            foldOf[row] = place % folds;
        }

        return Enumerable.Range(0, folds).Select(fold => new ValidationFold(regression, HeldOut(fold)));

        Vec HeldOut(int fold) => [.. regression.Weights.Select((weight, row) => foldOf[row] == fold ? weight : 0)];
    }

    public FoldScores Score(IEnumerable<FittedModel> path)
    {
        var loss = Formulation.LossOf(Whole.Family, Whole.Y, Held);
        return new(Held.Sum(), [.. path.Select(model => loss.Value(model.Score(Whole.X)))]);
    }
}
