using System.Buffers;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Names a cohort's cases and requests. A name depends on the others only where two would clash.</summary>
internal static class CohortNames
{
    // File systems take about 255 bytes, and a letter may be three.
    private const int LongestFolder = 80;

    // What some file system does not allow in a name.
    private static readonly SearchValues<char> Reserved = SearchValues.Create("/\\:*?\"<>|");

    public static string FullPath(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>The shortest end of each path that no other has.</summary>
    public static string[] OfCases(IEnumerable<string> paths)
    {
        string[][] all = [.. paths.Select(path => FullPath(path).Split(Path.DirectorySeparatorChar))];
        return Array.ConvertAll(all, Shortest);

        string Shortest(string[] parts) => Enumerable.Range(1, parts.Length)
            .Select(count => (Count: count, Name: End(parts, count)))
            .First(own => own.Count == parts.Length || all.Count(other => End(other, own.Count) == own.Name) == 1)
            .Name;

        static string End(string[] parts, int count) => string.Join('/', parts.TakeLast(count));
    }

    public static string[] Folders(IEnumerable<string> names) => Distinct(names.Select(name =>
        string.Concat(name.TakeLast(LongestFolder).Select(Allowed)) is { Length: > 0 } safe ? safe : "_"));

    public static string[] OfRequests(IEnumerable<PlanSettings> requests) => Distinct(requests.Select(Request));

    private static char Allowed(char letter) =>
        Reserved.Contains(letter) || char.IsControl(letter) || char.IsSurrogate(letter) ? '_' : letter;

    private static string Request(PlanSettings settings)
    {
        var percent = settings.Within is { } within ? $"-within-{Text.Of(within)}" : "";
        var gy = settings.WithinGy is { } dose ? $"-gy-{Text.Of(dose)}" : "";
        var free = settings.FreeSpots ? "-free" : "";
        var arc = settings.ArcMethod == ArcMethod.Search ? "" : $"-{SummaryFile.Word(settings.ArcMethod)}";
        return $"{SummaryFile.Word(settings.Minimise)}-{SummaryFile.Word(settings.Method)}{arc}{percent}{gy}{free}";
    }

    // Some file systems do not tell capitals from small letters.
    private static string[] Distinct(IEnumerable<string> names)
    {
        List<string> taken = [];
        foreach (var name in names)
        {
            var numbered = Enumerable.Range(2, taken.Count).Select(number => $"{name}~{number}").Prepend(name);
            taken.Add(numbered.First(candidate => !taken.Contains(candidate, StringComparer.OrdinalIgnoreCase)));
        }

        return [.. taken];
    }
}
