using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Applies the structures of an objectives file to those of a case or a patient.</summary>
internal sealed class JsonStructures(ValueList<DoseStructure> old, DoseGrid? grid, CtImage? ct)
{
    /// <summary>A structure that is given again keeps its place, and new ones come last.</summary>
    public (ValueList<DoseStructure> Structures, string[] Notes) Apply(Json file)
    {
        var robustness = JsonGoal.RobustnessOf(file["robustness"]);
        Json[] listed = file["structures"].Exists ? [.. file["structures"].Items.Select(Checked)] : [];
        Input.Check(listed.DistinctBy(Name).Count() == listed.Length, $"a structure is listed twice.");
        var absent = Array.FindAll(listed, json => IsUnknown(json) && json["optional"].FlagOr(false));
        DoseStructure[] given = [.. listed.Except(absent).Select(json => Structure(json, robustness))];
        var updated = old.Select(structure => Find(given, structure.Name) ?? structure);
        var names = string.Join(", ", absent.Select(json => $"'{Name(json)}'"));
        return (
            [.. updated.UnionBy(given, structure => structure.Name)],
            absent is [] ? [] : [$"These optional structures are not there, so their goals are left out: {names}."]);
    }

    private static Json Checked(Json json) =>
        json.Only("name", "kind", "priority", "voxels", "goals", "addGoals", "allowances", "optional", "crop");

    private static string Name(Json json) => json["name"].String;

    private static DoseStructure? Find(IEnumerable<DoseStructure> structures, string name) =>
        structures.FirstOrDefault(structure => structure.Name == name);

    private static Tissue? TissueIn(Json crop)
    {
        var usual = new Tissue();
        if (!crop.IsObject)
        {
            return crop.FlagOr(false) ? usual : null;
        }

        crop.Only("minHounsfield", "skin");
        return new()
        {
            MinHounsfield = crop["minHounsfield"].NumberOr(usual.MinHounsfield),
            Skin = crop["skin"].NumberOr(usual.Skin),
        };
    }

    private bool IsUnknown(Json json) => Find(old, Name(json)) is null && !json["voxels"].Exists;

    private DoseStructure Structure(Json json, Robustness? robustness)
    {
        var name = Name(json);
        if (IsUnknown(json))
        {
            var nearest = Text.Nearest(name, old.Select(structure => structure.Name));
            var hint = nearest is null ? "" : $" (the nearest is '{nearest}')";
            throw Input.Bad($"the case has no structure '{name}'{hint}, and a new one needs voxels.");
        }

        var before = Find(old, name);
        var kind = json["kind"].Exists ? json["kind"].OneOf<StructureKind>() : before?.Kind ?? StructureKind.Organ;
        var voxels = json["voxels"].Exists ? [.. json["voxels"].Items.Select(voxel => voxel.Integer)] : before!.Voxels;
        return new(name, kind, TissueIn(json["crop"]) is { } tissue ? Cropped(name, voxels, tissue) : voxels)
        {
            Priority = json["priority"].NumberOr(before?.Priority ?? DefaultPriority(kind)),
            Goals = [.. GoalsOr(json["goals"], before?.Goals ?? []), .. GoalsOr(json["addGoals"], [])],
            Allowances = json["allowances"].Exists
                ? [.. json["allowances"].Items.SelectMany(JsonGoal.Allowances)]
                : before?.Allowances ?? [],
        };

        ValueList<DoseGoal> GoalsOr(Json list, ValueList<DoseGoal> otherwise) =>
            list.Exists ? [.. list.Items.Select(goal => JsonGoal.Read(goal, robustness))] : otherwise;
    }

    private ValueList<int> Cropped(string name, ValueList<int> voxels, Tissue tissue)
    {
        Input.Check(grid is not null && ct is not null, $"cropping '{name}' needs a CT, and the case has none.");
        var kept = tissue.Crop(voxels, old, grid, ct);
        Input.Check(kept.Count > 0 || voxels.Count == 0, $"cropping '{name}' to tissue leaves none of it.");
        return kept;
    }

    // A new target ranks with the first structure, and anything else with the last, so it takes no target's voxels.
    private double DefaultPriority(StructureKind kind)
    {
        var priorities = old.Select(structure => structure.Priority).DefaultIfEmpty();
        return kind == StructureKind.Target ? priorities.Min() : priorities.Max();
    }
}
