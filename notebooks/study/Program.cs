using System.Globalization;
using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;
using L0Notebooks.Study;
using Plotly.NET.CSharp;

if (args is not [var patients, var beamModel, var folder])
{
    Console.Error.WriteLine("""
        dotnet run -c Release --project notebooks/study -- PATIENTS BEAM-MODEL OUT
          PATIENTS      the folder that holds OpenKBP's pt_1 to pt_11
          BEAM-MODEL    matRad's protons_Generic.mat
          OUT           where the plans, tables.md and study.png go. The same command goes on after a stop
        """);
    return 2;
}

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
try
{
    Directory.CreateDirectory(folder);
    var results = new Results(Run(Design.Nominal), Run(Design.Robust), Run(Design.Arcs), Run(Design.Fixed));
    if (results.All.FirstOrDefault(run => run.Status != RunStatus.Finished) is { } lacking)
    {
        Console.Error.WriteLine($"The tables need every plan. The first that is lacking is {lacking}");
        return 3;
    }

    File.WriteAllText(Path.Combine(folder, "tables.md"), results.Tables());
    Picture(results.Nominal, Path.Combine(folder, "study.png"));
    Console.WriteLine($"Wrote tables.md and study.png in {folder}.");
    return 0;
}
catch (Exception e)
    when (e is InputException or IOException or UnauthorizedAccessException or InvalidOperationException)
{
    Console.Error.WriteLine(e.Message);
    return 2;
}

CohortRun[] Run(Part part) => part.Run(patients, beamModel, folder, Console.Out);

static void Picture(CohortRun[] runs, string path) => Charts
    .Sizes(
        runs.Where(run => run.Settings.Method == PlanMethod.Search),
        "Ten head-and-neck patients, each planned within 5% of the best objective",
        run => run.Settings.FreeSpots ? "our plan with free spots" : "our plan on the optimum's lattice of spots")
    .WithSize(Width: 1000, Height: 400)
    .Save(path, scale: 2);
