namespace L0Notebooks.Tests;

/// <summary>Reference data that may sit beside the checkout, in <c>../shared</c>.</summary>
internal static class Shared
{
    public static string Checkout { get; } = Above(new DirectoryInfo(AppContext.BaseDirectory));

    public static string? SkipReason =>
        Directory.Exists(File("")) ? null : "The reference data in ../shared is absent.";

    public static string File(string name) => Path.GetFullPath(Path.Combine(Checkout, "..", "shared", name));

    private static string Above(DirectoryInfo folder) =>
        folder.GetFiles("L0Notebooks.sln").Length > 0 ? folder.FullName : Above(folder.Parent!);
}

internal sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = Shared.SkipReason;
}

internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = Shared.SkipReason;
}
