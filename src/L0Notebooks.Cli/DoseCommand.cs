using System.CommandLine;
using L0Notebooks.Files;

namespace L0Notebooks.Cli;

/// <summary><c>l0 dose</c>.</summary>
internal static class DoseCommand
{
    private const string FileName = "case.mat";

    public static Command Create(Host host)
    {
        var options = new Options("dose", "Compute a patient's dose matrix, and write it as a matRad workspace.");
        var files = options.Argument<string[]>(
            "PATIENT", "MAT-files with ct and cst, or an OpenKBP folder. A workspace keeps its spots and its grid.");
        var reading = new ReaderOptions(options);
        var folder = options.Out();
        return options.Runs(() =>
        {
            var reader = reading.Reader with { AlwaysComputes = true };
            var into = folder()!;
            Options.RequireSpared(into, [.. files(), .. reader.SharedFiles()], FileName);
            using var watch = new Watch(host, timeLimit: null);
            var protonCase = watch.Read(() => reader.Load(files(), watch.Abandoned));
            host.Warn(protonCase.Warnings);
            if (protonCase.Structures.Any(structure => structure.Allowances.Count > 0))
            {
                host.Warn(["A workspace has no place for allowances. Give them to l0 plan in an objectives file."]);
            }

            var path = Path.Combine(into, FileName);
            MatRad.Save(protonCase, path);
            var (grid, spots) = (protonCase.Grid!, protonCase.Spots!);
            host.Table(
                ["beams", $"{protonCase.Origin!.Fields.Count}"],
                ["layers", $"{spots.DistinctBy(spot => spot.Layer).Count()}"],
                ["spots", $"{spots.Count}"],
                ["dose grid", $"{grid.X.Count} × {grid.Y.Count} × {grid.Z.Count}"],
                ["entries", $"{protonCase.DoseMatrix.Entries}"],
                ["error scenarios", $"{protonCase.Scenarios.Count}"],
                ["memory, estimated (GB)", $"{protonCase.Origin.Gigabytes:F1}"]);
            host.Out.WriteLine(Host.Printable($"Wrote {path}."));
        });
    }
}
