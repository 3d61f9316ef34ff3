using System.CommandLine;
using L0Notebooks.Files;

namespace L0Notebooks.Cli;

/// <summary><c>l0 predict</c>.</summary>
internal static class PredictCommand
{
    public static Command Create(Host host)
    {
        var options = new Options("predict", "Apply a saved model to new rows.");
        var model = options.OneFile("MODEL", "The model.json of a fit.");
        var data = options.OneFile("DATA", "A table with the model's columns, a matrix or a libsvm file.");
        var folder = options.Out(["predictions.csv"]);
        var table = new TableOptions(options);
        return options.Runs(() =>
        {
            var into = folder()!;
            using var watch = new Watch(host, timeLimit: null);
            var fitted = ModelFile.Load(model());
            var predictions = watch.Read(() => DataFile.PredictRows(fitted, data(), table.Value));
            host.Warn(predictions.Warnings);
            var rows = predictions.Values.Select((value, i) => new object?[] { i + 1, value });
            Output.Write(into, OutputFile.Csv("predictions.csv", ["row", "prediction"], rows));
            var answered = predictions.Values.Count(value => value is not null);
            host.Out.WriteLine($"Wrote {answered} predictions to {Path.Combine(into, "predictions.csv")}.");
        });
    }
}
