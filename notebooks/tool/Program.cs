using L0Notebooks.NotebookTool;

if (args is not ["open" or "check" or "refresh", .. var rest])
{
    Console.Error.WriteLine("""
        dotnet run --project notebooks/tool -- COMMAND
          open [OPTION…]     start JupyterLab, or else Jupyter Notebook, with the C# and F# kernels
          check [NAME…]      run the notebooks through Jupyter, and fail on a failed cell
          refresh [NAME…]    run them and save their outputs, with each chart as an image
        An OPTION is passed on to Jupyter, such as --no-browser or --port=8890.
        A NAME is the start of a notebook's file name, such as 02. Without one, all are run.
        """);
    return 2;
}

try
{
    if (args[0] == "open")
    {
        Open(rest);
    }
    else
    {
        RunAll(rest, isSaved: args[0] == "refresh");
    }

    return 0;
}
catch (InvalidOperationException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

static void Open(string[] options)
{
    var frontEnd = Array.Find(["lab", "notebook"], IsInstalled) ?? throw new InvalidOperationException(
        "Neither JupyterLab nor Jupyter Notebook was found. Install one, with 'pip install jupyterlab' or, "
        + "on Debian and Ubuntu, 'sudo apt install jupyter-notebook'.");
    Prepare();
    Console.WriteLine($"Starting 'jupyter {frontEnd}'. Stop it with Ctrl+C.");
    Programs.Attach("jupyter", [frontEnd, .. options]);
}

static void RunAll(string[] names, bool isSaved)
{
    var notebooks = names.DefaultIfEmpty("").SelectMany(Named).ToArray();
    if (!IsInstalled("nbconvert"))
    {
        throw new InvalidOperationException(
            "nbconvert was not found. Install it, with 'pip install nbconvert' or, "
            + "on Debian and Ubuntu, 'sudo apt install jupyter-nbconvert'.");
    }

    Prepare();
    foreach (var notebook in notebooks)
    {
        var executed = Execute(notebook);
        if (isSaved)
        {
            File.WriteAllText(notebook, Outputs.ForViewers(executed));
        }

        Console.WriteLine($"{Path.GetFileName(notebook)}: every cell ran");
    }
}

static bool IsInstalled(string command) => Programs.Succeeds("jupyter", command, "--version");

static void Prepare()
{
    Console.WriteLine("Building the library. The first time, this takes a minute or two.");
    Programs.Run("dotnet", "build", Path.Combine("..", "src", "L0Notebooks.Interactive"));
    Console.WriteLine("Restoring the kernel, .NET Interactive.");
    Programs.Run("dotnet", "tool", "restore");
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
