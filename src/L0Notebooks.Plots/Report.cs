using L0Notebooks.Files;
using L0Notebooks.Proton;
using static L0Notebooks.Plots.ReportPage;

namespace L0Notebooks.Plots;

/// <summary>Reports as single HTML pages that open offline.</summary>
public static class Report
{
    /// <summary>A plan beside the optimum.</summary>
    public static string Of(PlanResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new PlanReport(result.Plan, result).ToPage();
    }

    /// <summary>A plan alone. <see cref="Planning.BesideOptimum"/> gives it something to be compared with.</summary>
    public static string OfPlan(Plan plan)
    {
        ArgumentNullException.ThrowIfNull(plan);
        return new PlanReport(plan, result: null).ToPage();
    }

    /// <summary>A cohort's paired comparisons and runs. Its links work from the cohort's folder.</summary>
    public static string OfCohort(IEnumerable<CohortRun> runs)
    {
        ArgumentNullException.ThrowIfNull(runs);
        return CohortReport.ToPage([.. runs]);
    }

    /// <summary>A regression's path, its validation curve and the model chosen.</summary>
    public static string Of(SizeChoice choice)
    {
        ArgumentNullException.ThrowIfNull(choice);
        return Of(choice, new Dictionary<int, ModelProof>(), [], finished: true);
    }

    internal static string Of(
        SizeChoice choice, IReadOnlyDictionary<int, ModelProof> proofs, IEnumerable<string> warnings, bool finished)
    {
        FittedModel[] path = [.. choice.Scores.Select(score => score.Model)];
        var chosen = Section($"Size {choice.Best.MaxSize}, chosen by {choice.Description}", Tables.Model(choice.Best));
        return Page(
            "Best-subset fit",
            Notices(finished, warnings),
            Pair(Draw(Charts.Losses(path)), Draw(Charts.Validation(choice))),
            Pair(Draw(Charts.Coefficients(path)), chosen),
            Section("The path", PathTable(path, proofs)));
    }

    internal static string Of(IReadOnlyList<TradeOff> front, TradeOff picked, bool finished)
    {
        var plans = Html.Table(front, [.. Tables.TradeOffColumns, ("", t => t == picked ? "picked" : "")]);
        var histogram = Charts.Dvh(picked.Plan, "Dose-volume histogram of the picked plan");
        return Page(
            $"Trade-offs of a {PlanReport.Kind(picked.Plan)}",
            Notice(PlanReport.NotClinical),
            Notices(finished, picked.Plan.Warnings),
            Pair(CaseTables.Facts(picked.Plan.Case), CaseTables.Structures(picked.Plan.Case)),
            Pair(Section("Non-dominated plans", plans), Draw(Charts.Front(front, picked))),
            Html.Element("p", DoseBasis.Of(picked.Plan)),
            GoalTables.Of(picked.Plan, optimum: null),
            Section("Dose in the picked plan", new ComparisonTable(picked.Plan, result: null).ToHtml()),
            Draw(histogram));
    }

    private static Html PathTable(FittedModel[] path, IReadOnlyDictionary<int, ModelProof> proofs)
    {
        var intervals = path.LambdaIntervals().ToDictionary(interval => interval.Model);
        (string, Func<FittedModel, object?>)[] proofColumn = proofs.Count > 0 ? [("proof", Verdict)] : [];
        return Html.Table(path, [.. Tables.ModelColumns, ("best for λ", Lambdas), .. proofColumn]);

        string Lambdas(FittedModel model) =>
            intervals.TryGetValue(model, out var range) ? $"{Html.Text(range.From)} to {Html.Text(range.To)}" : "";

        string Verdict(FittedModel model) => proofs.GetValueOrDefault(model.MaxSize) switch
        {
            null => "",
            { IsOptimal: true } => "optimal",
            var proof => $"gap {Html.Text(proof.Gap)}",
        };
    }
}
