using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Gives structures the names that a protocol has for them, so that a cohort's sheets line up.</summary>
internal static class Aliases
{
    /// <summary>A structure's own name comes first. An alias matches in any letter case.</summary>
    public static (ValueList<DoseStructure> Structures, string[] Notes) Apply(
        ValueList<DoseStructure> old, Json[] listed)
    {
        var names = listed.Select(json => json["name"].String).ToHashSet();
        string[] unlisted = [.. old.Select(structure => structure.Name).Where(name => !names.Contains(name))];
        var claims = (
            from json in listed
            let name = json["name"].String
            let aliases = json["aliases"].Exists ? json["aliases"].Items.Select(alias => alias.String).ToArray() : []
            where aliases is not [] && !old.Any(structure => structure.Name == name)
            from found in unlisted
            where aliases.Append(name).Contains(found.Trim(), StringComparer.OrdinalIgnoreCase)
            select (Name: name, Found: found)).ToArray();
        foreach (var (name, found) in claims)
        {
            var rival = Array.Find(claims, other => other.Name == name != (other.Found == found));
            Input.Check(
                rival == default,
                $"'{found}' could be '{name}', and '{rival.Found}' could be '{rival.Name}'. Remove an alias.");
        }

        var renamed = claims.ToDictionary(claim => claim.Found, claim => claim.Name);
        var pairs = string.Join(", ", claims.Select(claim => $"'{claim.Found}' as '{claim.Name}'"));
        return (
            [.. old.Select(one => renamed.TryGetValue(one.Name, out var name) ? one with { Name = name } : one)],
            claims is [] ? [] : [$"These structures are taken by an alias: {pairs}."]);
    }
}
