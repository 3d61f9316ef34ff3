using System.Text.Json.Nodes;
using L0Notebooks.Files;

namespace L0Notebooks.Cli;

/// <summary>The options that say what a fit computes beyond its path.</summary>
internal sealed class FitOptions(Options options)
{
    // Cross-validation repeats the path for each fold, so it is the default only for small data with enough rows.
    private const int MostEntriesToValidate = 200_000, LeastRowsToValidate = 10;

    private readonly Func<bool> exact = options.Flag("--exact", "Prove each size optimal by branch and bound.");
    private readonly Func<int?> maxNodes =
        options.Count("--max-nodes", "N", "With --exact, give up on a size after this many nodes.");

    private readonly Func<Choose?> choose =
        options.Choice<Choose>("--choose", "How to choose the size. Default: cv for small data, ebic for large.");

    private readonly Func<int?> folds =
        options.Count("--folds", "K", "The folds of cross-validation. Default: 5.", least: 2);

    private readonly Func<string[]> lambdas =
        options.Words("--lambda", "PRICE", "Also find the best model for loss + PRICE × size.");

    /// <summary>The criteria as the command spells them.</summary>
    private enum Choose
    {
        Cv = SizeCriterion.CrossValidation,
        Bic = SizeCriterion.Bic,
        Ebic = SizeCriterion.ExtendedBic,
    }

    /// <summary>Adds the settings to those of a summary.</summary>
    public static JsonObject Describe(FitSettings settings, JsonObject json)
    {
        json["maxSize"] = settings.MaxSize;
        json["exact"] = settings.Exact;
        json["maxNodes"] = settings.MaxNodes;
        json["choose"] = SummaryFile.Word((Choose)settings.Criterion);
        json["folds"] = settings.Criterion == SizeCriterion.CrossValidation ? settings.Folds : null;
        json["lambdas"] = SummaryFile.List(settings.Lambdas.Select(lambda => (JsonNode)lambda));
        return json;
    }

    /// <summary>The settings, but for the default criterion, which needs the data.</summary>
    public FitSettings Checked(int maxSize)
    {
        Require.That(maxNodes() is null || exact(), $"--max-nodes needs --exact.");
        Require.That(folds() is null || choose() is null or Choose.Cv, $"--folds needs --choose cv.");
        return new(maxSize)
        {
            Folds = folds() ?? 5,
            Lambdas = [.. lambdas().Select(text => Options.Parse("--lambda", text, 0))],
            Exact = exact(),
            MaxNodes = maxNodes(),
        };
    }

    public SizeCriterion CriterionFor(Regression regression)
    {
        var rows = regression.Weights.Count(weight => weight > 0);
        var isSmall = regression.X.Entries <= MostEntriesToValidate && rows >= LeastRowsToValidate;
        return (SizeCriterion)(choose() ?? (isSmall || folds() is not null ? Choose.Cv : Choose.Ebic));
    }
}
