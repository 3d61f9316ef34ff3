using System.Text.Json.Nodes;
using L0Notebooks.Tests.Patients;

namespace L0Notebooks.Tests.Cohorts;

/// <summary>A folder with a protocol and two small patients, whose names a shell or a page could misread.</summary>
internal sealed class CohortFolder : IDisposable
{
    public const string OddName = "=b $(touch x) `id` ; %j <i>#.mat";

    private readonly TempFolder scratch = new();

    public CohortFolder()
    {
        Protocol = scratch.Write("protocol.json", Tanks.Protocol);
        Cases = [Tanks.Small.Save(scratch["a.mat"]), Tanks.Of(voxel: 4, radius: 15).Save(scratch[OddName])];
    }

    public string Protocol { get; }

    public string[] Cases { get; }

    public string this[string name] => scratch[name];

    /// <summary>Every result in a folder by its name, apart from the seconds that each run took.</summary>
    public static Dictionary<string, string> Results(string folder) => Directory
        .GetFiles(folder, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(folder, path))
        .Where(name => !name.StartsWith("slurm", StringComparison.Ordinal))
        .ToDictionary(name => name, name => Timeless(Path.Combine(folder, name)));

    public void Dispose() => scratch.Dispose();

    private static string Timeless(string path)
    {
        if (Path.GetExtension(path) != ".json")
        {
            return File.ReadAllText(path, System.Text.Encoding.Latin1);
        }

        var json = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
        json.Remove("seconds");
        json["files"]?.AsObject().Remove("summary.json");
        return json.ToJsonString();
    }
}
