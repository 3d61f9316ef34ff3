using L0Notebooks.NotebookTool;

if (args is not (["open"] or ["check" or "refresh", ..]))
{
    Console.Error.WriteLine("""
        dotnet run --project notebooks/tool -- COMMAND
          open               start JupyterLab with the C# kernel
          check [NAME…]      run the notebooks through Jupyter, and fail on a failed cell
          refresh [NAME…]    run them and save their outputs, with each chart as an image
        A NAME is the start of a notebook's file name, such as 02. Without one, all are run.
        """);
    return 2;
}

try
{
    var notebooks = args.Skip(1).DefaultIfEmpty("").SelectMany(Named).ToArray();
    Programs.Run("dotnet", "tool", "restore");
    if (args[0] == "open")
    {
        Programs.Attach("jupyter", "lab");
        return 0;
    }

    foreach (var notebook in notebooks)
    {
        var executed = Execute(notebook);
        if (args[0] == "refresh")
        {
            File.WriteAllText(notebook, Outputs.ForViewers(executed));
        }

        Console.WriteLine($"{Path.GetFileName(notebook)}: every cell ran");
    }

    return 0;
}
catch (InvalidOperationException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

static IEnumerable<string> Named(string name)
{
    var found = Directory.GetFiles(Programs.Notebooks, $"{name}*.ipynb");
    if (found.Length == 0)
    {
        throw new InvalidOperationException($"No notebook's name starts with '{name}'.");
    }

    return found.Order(StringComparer.Ordinal);
}

static string Execute(string notebook) => Programs.Run(
    "jupyter", "nbconvert", "--to", "notebook", "--execute", "--stdout",
    "--ExecutePreprocessor.timeout=900", "--ExecutePreprocessor.record_timing=False", notebook);
