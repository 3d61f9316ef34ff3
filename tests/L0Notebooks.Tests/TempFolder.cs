namespace L0Notebooks.Tests;

/// <summary>A folder that lasts as long as one test.</summary>
internal sealed class TempFolder : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("l0-test-");

    public string this[string name] => Path.Combine(folder.FullName, name);

    /// <summary>A file kept with the tests.</summary>
    public static string Stored(string name) =>
        Path.Combine(Shared.Checkout, "tests", "L0Notebooks.Tests", "Stored", name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => folder.Delete(recursive: true);
}
