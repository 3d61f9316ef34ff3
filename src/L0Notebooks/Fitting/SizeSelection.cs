using MathNet.Numerics;

namespace L0Notebooks;

/// <summary>One size's score. Lower is better.</summary>
/// <param name="Model">The model of that size, fitted to all rows.</param>
/// <param name="Score">The mean held-out deviance per unit of weight, or the information criterion.</param>
/// <param name="StandardError">The standard error over the folds; 0 for an information criterion.</param>
public sealed record SizeScore(FittedModel Model, double Score, double StandardError);

/// <summary>A validation curve from size 0 up, and the model that it chooses.</summary>
/// <param name="Description">What the scores are, in words.</param>
/// <param name="Scores">The score of each size.</param>
public sealed record SizeChoice(string Description, ValueList<SizeScore> Scores)
{
    /// <summary>The model with the lowest score; the smallest of those that tie.</summary>
    public FittedModel Best => Lowest().Model;

    /// <summary>The smallest model within one standard error of the lowest score.</summary>
    public FittedModel WithinOneError
    {
        get
        {
            var lowest = Lowest();
            return Scores.First(score => score.Score <= lowest.Score + lowest.StandardError).Model;
        }
    }

    // Nothing is larger than an exact fit for a better reason than rounding.
    private SizeScore Lowest() => Scores.TakeUntil(score => score.Model.IsExact).MinBy(score => score.Score)!;
}

/// <summary>Chooses a model's size.</summary>
public static class SizeSelection
{
    // An exact fit's deviance is taken as this share of the empty model's, and never as zero, to keep its log finite.
    private const double ExactShare = 1e-22, LeastDeviance = 1e-300;

    /// <summary>
    /// k-fold cross-validation with folds drawn from the regression's seed, and balanced by class for a logistic one.
    /// Each fold is centred, scaled and searched without its held-out rows.
    /// </summary>
    public static SizeChoice CrossValidate(this Regression regression, int maxSize, int folds = 5)
    {
        var path = regression.FromEmpty(maxSize);
        var scores = ValidationFold.Of(regression, folds).Select(fold => fold.Score(fold.Training.FromEmpty(maxSize)));
        return Average(regression, [.. path], [.. scores]);
    }

    /// <summary>
    /// The Bayesian information criterion, extended by 2γ·log C(p, size). Use γ = 0 for plain BIC and γ = 1 for very
    /// wide data.
    /// </summary>
    public static SizeChoice ChooseByBic(this Regression regression, int maxSize, double gamma = 0)
    {
        Require.NonNegative(gamma);
        return Bic(regression, [.. regression.FromEmpty(maxSize)], gamma);
    }

    internal static SizeChoice Bic(Regression regression, FittedModel[] path, double gamma)
    {
        // Weights are taken as relative, so they are scaled to a mean of one.
        var rows = regression.Weights.Count(weight => weight > 0);
        var scale = rows / regression.Weights.Sum();
        var least = Math.Max(ExactShare * path[0].Deviance, LeastDeviance);
        var choices = FreeUnits(regression);
        var name = gamma > 0 ? FormattableString.Invariant($"Extended BIC (γ = {gamma})") : "BIC";
        return new(name, [.. path.Select(model => new SizeScore(model, Score(model), 0))]);

        double Score(FittedModel model)
        {
            var misfit = regression.Family == Family.Logistic
                ? scale * model.Deviance
                : rows * Math.Log(scale * Math.Max(model.Deviance, least) / rows);
            var forSize = Math.Log(rows) * model.Coefficients.Count;
            return misfit + forSize + 2 * gamma * SpecialFunctions.BinomialLn(choices, model.Size);
        }
    }

    internal static SizeChoice Average(Regression regression, FittedModel[] path, FoldScores[] folds)
    {
        var total = regression.Weights.Sum();
        return new($"{folds.Length}-fold cross-validation", [.. path.Select(Score)]);

        SizeScore Score(FittedModel model, int size)
        {
            var mean = folds.Sum(fold => fold.Deviances[size]) / total;
            var squares = folds.Sum(fold => fold.Weight * Math.Pow(fold.Deviances[size] / fold.Weight - mean, 2));
            return new(model, mean, Math.Sqrt(squares / total / (folds.Length - 1)));
        }
    }

    // The columns or groups that a model chooses among.
    private static int FreeUnits(Regression regression) => regression.Groups is { } groups
        ? groups.Where((_, j) => !regression.AlwaysIn.Contains(j)).Distinct().Count()
        : regression.X.Columns - regression.AlwaysIn.Distinct().Count();
}
