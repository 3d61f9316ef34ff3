using System.Text.Json;
using System.Text.Json.Nodes;
using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;

namespace L0Notebooks.Study;

/// <summary>One cohort of the study.</summary>
/// <param name="Name">The name of its folder and its protocol.</param>
/// <param name="Patients">The names of its patients' folders.</param>
/// <param name="Changes">The entries in which its protocol differs from <c>head-and-neck.json</c>.</param>
/// <param name="Requests">What is asked of each patient.</param>
internal sealed record Part(string Name, string[] Patients, string Changes, ValueList<PlanSettings> Requests)
{
    /// <summary>Plans what the study's folder lacks of this part, and writes its report.</summary>
    public CohortRun[] Run(string patients, string beamModel, string study, TextWriter log)
    {
        var (folder, protocol) = (Path.Combine(study, Name), Path.Combine(study, $"{Name}.json"));
        File.WriteAllText(protocol, Protocol());
        var cohort = new Cohort([.. Patients.Select(patient => Path.Combine(patients, patient))])
        {
            Reader = new() { Objectives = protocol, BeamModel = beamModel },
            Requests = Requests,
        };
        List<CohortRun> runs = [];
        foreach (var run in cohort.Run(folder, Report.Of))
        {
            runs.Add(run);
            log.WriteLine($"{Name}: {run}{(run.WasStored ? " (stored)" : "")}");
        }

        File.WriteAllText(Path.Combine(folder, "report.html"), Report.OfCohort(runs));
        return [.. runs];
    }

    private string Protocol()
    {
        var text = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "head-and-neck.json"));
        var protocol = JsonNode.Parse(text, documentOptions: new() { CommentHandling = JsonCommentHandling.Skip })!;
        foreach (var (key, value) in JsonNode.Parse(Changes)!.AsObject())
        {
            protocol[key] = value?.DeepClone();
        }

        return protocol.ToJsonString(new() { WriteIndented = true, NewLine = "\n" });
    }
}
