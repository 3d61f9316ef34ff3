using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads scenarios from plain matrices, which an objectives file may list.</summary>
internal static class JsonScenarios
{
    /// <summary>The case with the file's scenarios after its own, and with the file's probabilities.</summary>
    public static ProtonCase Apply(ProtonCase old, Json json, string folder, CancellationToken token)
    {
        Json[] listed = json["scenarios"].Exists ? [.. json["scenarios"].Items.Select(Checked)] : [];
        string[] paths = [.. listed.Select(scenario => Path.Combine(folder, scenario["matrix"].String))];
        var names = listed.Zip(NamesOf(paths), (given, usual) => given["name"].Exists ? given["name"].String : usual);
        var added = Load(old, names.Zip(paths), token);
        if (!json["probabilities"].Exists)
        {
            return added;
        }

        Input.Check(added.HasScenarios, $"probabilities are given, but the case has no scenarios.");
        return added with { Probabilities = json["probabilities"].Numbers };

        static Json Checked(Json scenario) => scenario.Only("name", "matrix");
    }

    /// <summary>Each file's name without its ending, or the whole paths if two would be the same.</summary>
    public static IEnumerable<string> NamesOf(IReadOnlyList<string> paths)
    {
        var names = paths.Select(path => Path.GetFileNameWithoutExtension(path));
        return names.Append(ProtonCase.Nominal).Distinct().Count() > paths.Count ? names : paths;
    }

    /// <summary>The case with a scenario from each file after its own.</summary>
    public static ProtonCase Load(
        ProtonCase old, IEnumerable<(string Name, string Path)> files, CancellationToken token)
    {
        var protonCase = old;
        foreach (var (name, path) in files)
        {
            var sources = Input.Hash([path], token);
            var dose = MatrixFile.Load(path, token);
            protonCase = Input.Named(path, () => protonCase with
            {
                Scenarios = [.. protonCase.Scenarios, new(name, dose)],
                Sources = [.. protonCase.Sources, .. sources()],
            });
        }

        return protonCase;
    }
}
