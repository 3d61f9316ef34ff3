using System.Text.RegularExpressions;
using L0Notebooks.Tests;

namespace L0Notebooks.Interactive.Tests;

public partial class ManualTests
{
    public static TheoryData<string> Pages
    {
        get
        {
            var docs = Directory.GetFiles(Path.Combine(Shared.Checkout, "docs"), "*.md");
            return ["README.md", .. docs.Select(path => $"docs/{Path.GetFileName(path)}")];
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task A_pages_code_runs_and_its_links_lead_somewhere(string page)
    {
        var path = Path.Combine(Shared.Checkout, page);
        var text = File.ReadAllText(path);
        Assert.All(Link().Matches(text), link => Assert.True(Leads(link, path), $"{page} links to {link}."));

        // The examples name the user's files, so small ones stand in under those names.
        using var scratch = new TempFolder();
        File.Copy(TempFolder.Stored("workspace.mat"), scratch["case.mat"]);
        File.Copy(TempFolder.Stored("table.xlsx"), scratch["data.xlsx"]);
        File.Copy(TempFolder.Stored("matrix-csc.npz"), scratch["dose.npz"]);
        var blocks = Block().Matches(text).ToLookup(block => block.Groups[1].Value, block => block.Groups[2].Value);
        scratch.Write("objectives.json", blocks["jsonc"].FirstOrDefault() ?? "");
        using var kernel = new TestKernel();
        await kernel.Run(blocks["csharp"].Any() ? TestKernel.Setup : "");
        Directory.SetCurrentDirectory(scratch[""]);
        try
        {
            foreach (var code in blocks["csharp"])
            {
                await kernel.Run(code);
            }
        }
        finally
        {
            Directory.SetCurrentDirectory(Shared.Checkout);
        }
    }

    [Fact]
    public void Every_page_is_given_to_a_reader()
    {
        var docs = Path.Combine(Shared.Checkout, "docs");
        var contents = File.ReadAllText(Path.Combine(docs, "README.md"));
        var listed = Link().Matches(contents).Select(link => link.Groups["file"].Value).Append("README.md");
        Assert.Empty(Directory.GetFiles(docs, "*.md").Select(Path.GetFileName).Except(listed));
    }

    [Fact]
    public async Task The_FSharp_script_prints_what_its_page_says()
    {
        var text = File.ReadAllText(Path.Combine(Shared.Checkout, "docs", "fsharp.md"));
        var blocks = Block().Matches(text).ToLookup(block => block.Groups[1].Value, block => block.Groups[2].Value);
        using var scratch = new TempFolder();
        File.Copy(TempFolder.Stored("workspace.mat"), scratch["case.mat"]);
        var script = string.Join('\n', blocks["fsharp"]).Replace("#load \"", $"#load @\"{Shared.Checkout}/");
        using var fsi = new Launched(["fsi", scratch.Write("example.fsx", script)], scratch[""]);
        var (code, printed) = await fsi.Finished();
        Assert.True(code == 0, printed);
        Assert.Contains(blocks["text"].First(), printed.ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.True(File.Exists(scratch["plan/summary.json"]) && File.Exists(scratch["path.html"]));
    }

    private static bool Leads(Match link, string from)
    {
        var (file, anchor) = (link.Groups["file"].Value, link.Groups["anchor"]);
        var target = file is "" ? from : Path.Combine(Path.GetDirectoryName(from)!, file);
        return Path.Exists(target) && (!anchor.Success || Anchors(target).Contains(anchor.Value));
    }

    // As repository viewers make them from the headings.
    private static IEnumerable<string> Anchors(string page) => Heading().Matches(File.ReadAllText(page))
        .Select(heading => heading.Groups[1].Value.ToLowerInvariant().Replace(' ', '-'))
        .Select(text => string.Concat(text.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_')));

    [GeneratedRegex("^#+ (.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();
}
