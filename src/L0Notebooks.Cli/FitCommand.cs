using System.CommandLine;
using System.Text.Json.Nodes;
using L0Notebooks.Files;
using L0Notebooks.Numerics;
using L0Notebooks.Plots;

namespace L0Notebooks.Cli;

/// <summary><c>l0 fit</c>.</summary>
internal static class FitCommand
{
    private const int MostSizes = 100_000;

    public static Command Create(Host host)
    {
        var options = new Options("fit", "Find the best subset of columns at each size.");
        var maxSize = options.Required("--max-size", "K", "The largest size.");
        var folder = options.Out(
            ["coefficients.csv", "path.csv", "lambdas.csv", "model.json", "summary.json", "report.html"]);
        var model = new ModelOptions(options);
        var fit = new FitOptions(options);
        var timeLimit = options.TimeLimit();
        return options.Runs(() =>
        {
            var size = Options.ParseCount("--max-size", maxSize(), 1);
            Require.That(size <= MostSizes, $"--max-size may be at most {MostSizes}.");
            var asked = fit.Checked(size);
            var into = folder()!;
            using var watch = new Watch(host, timeLimit());
            var sources = Input.Hash(model.Files);
            var (file, regression) = watch.Read(() => model.Load(fit.FoldColumn));
            host.Warn(file.Warnings);
            var settings = asked with { FoldLabels = file.FoldLabels };
            var steps = watch.Read(() => Input.Named(model.Path, () => regression.FitSteps(settings, watch.Abandoned)));

            // The model with no column is no result to stop at.
            var result = watch.Follow(steps.Where(step => step.Path.Count > 1), FitText.Status).State;
            string[] doubts = [.. FitText.Doubts(result), .. result.Warnings];
            host.Warn([.. FitText.Stopped(result), .. doubts]);
            var choice = result.Choice;
            var summary = Summary(result, choice, fit.Describe(settings, model.Describe(regression)));
            string[] warnings = [.. file.Warnings, .. doubts];
            host.Save(into, sources().Select(source => source.Name), [
                .. Files(result, choice, warnings),
                SummaryFile.File("fit", result.Stage == FitStage.Finished, summary, sources(), warnings, host.Seconds),
            ]);
            FitText.Print(host, result, choice);
            var report = Path.Combine(into, "report.html");
            host.Out.WriteLine($"Wrote the coefficients, the path, the chosen model, the summary and {report}.");
        });
    }

    /// <summary>Fits a toy problem, so that the code is loaded on an idle core while the real data are read.</summary>
    public static void WarmUp()
    {
        var x = new DenseMap(4, 3, new double[] { 1, 0, 0, 1, 0, 2, 0, 1, 0, 1, 3, 0 });
        var toy = new Regression(x, [1, 2, 4, 3]) { Effort = 0.1 };
        var result = toy.Fit(new FitSettings(maxSize: 2) { Criterion = SizeCriterion.CorrectedExtendedBic });
        Files(result, result.Choice, []);
    }

    private static List<OutputFile> Files(FitResult result, SizeChoice choice, string[] warnings)
    {
        var proofs = result.Proofs.ToDictionary(proof => proof.Model.MaxSize);
        List<OutputFile> files =
        [
            OutputFile.Text("report.html", Report.Of(choice, proofs, warnings, result.Stage == FitStage.Finished)),
            ModelFile.Coefficients("coefficients.csv", "size", result.Path.Skip(1).Select(m => ((object)m.MaxSize, m))),
            ModelFile.Path(choice, proofs),
            ModelFile.File("model.json", choice.Best),
        ];
        if (result.Settings.Lambdas.Count > 0)
        {
            var answers = result.Settings.Lambdas.Cast<object>().Zip(result.ForLambdas);
            files.Add(ModelFile.Coefficients("lambdas.csv", "lambda", answers));
        }

        return files;
    }

    private static JsonObject Summary(FitResult result, SizeChoice choice, JsonObject settings)
    {
        var proven = result.Proofs.Where(proof => proof.IsOptimal).Select(proof => (JsonNode)proof.Model.MaxSize);
        return new()
        {
            ["rows"] = result.Regression.X.Rows,
            ["observations"] = result.Regression.Observations,
            ["columns"] = result.Regression.X.Columns,
            ["criterion"] = choice.Description,
            ["chosenSize"] = choice.Best.MaxSize,
            ["loss"] = choice.Best.Loss,
            ["exactFitAtSize"] = result.Path.FirstOrDefault(fitted => fitted.IsExact)?.MaxSize,
            ["provenSizes"] = SummaryFile.List(proven),
            ["settings"] = settings,
        };
    }
}
