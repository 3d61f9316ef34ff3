using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Some cases, each to be planned in some ways.</summary>
public sealed record Cohort
{
    /// <summary>A cohort of workspaces, patients or plain matrices, each of which is one file or folder.</summary>
    public Cohort(ValueList<string> cases)
    {
        Require.That(cases is { Count: > 0 } && !cases.Any(string.IsNullOrEmpty), $"A cohort needs cases, by path.");
        var repeated = cases.GroupBy(CohortNames.FullPath).FirstOrDefault(same => same.Count() > 1);
        Require.That(repeated is null, $"The case {repeated?.First()} is named twice.");
        Cases = cases;
    }

    /// <summary>The cases' paths.</summary>
    public ValueList<string> Cases { get; }

    /// <summary>How each is read.</summary>
    public CaseReader Reader { get; init => field = value ?? throw new ArgumentNullException(nameof(Reader)); } = new();

    /// <summary>What to ask of each. The first method is the one that the others are compared with.</summary>
    public ValueList<PlanSettings> Requests
    {
        get;
        init
        {
            Require.That(value is { Count: > 0 } && value.All(one => one is not null), $"A cohort needs a request.");
            Require.That(value.Distinct().Count() == value.Count, $"A request is made twice.");
            field = value;
        }
    } = [new()];

    /// <summary>After how many seconds one run is stopped, and its best plan so far kept as unfinished.</summary>
    public double? TimeLimit
    {
        get;
        init => field = value is { } seconds ? Require.NonNegative(seconds, nameof(TimeLimit)) : null;
    }

    /// <summary>
    /// Each case under each request, lazily. A run that the folder already holds for the same inputs and settings is
    /// read back. Any other is planned and stored, and <c>cohort.csv</c> brought up to date. A bad case is no error:
    /// its runs give the cause.
    /// </summary>
    /// <param name="folder">Where the results are kept.</param>
    /// <param name="report">Makes each plan's <c>report.html</c>. Pass <c>Report.Of</c>, or nothing for none.</param>
    /// <param name="cancellationToken">Ends the sequence. Nothing is stored of the run that it interrupts.</param>
    /// <exception cref="InputException">A file that all the cases share cannot be read.</exception>
    public IEnumerable<CohortRun> Run(
        string folder, Func<PlanResult, string>? report = null, CancellationToken cancellationToken = default)
    {
        Require.That(!string.IsNullOrEmpty(folder), $"A cohort needs a folder for its results.");
        var runner = new CohortRunner(this, folder, report);
        return Watcher.Steps("Running a cohort", runner.RunAll, run => $"done with {run.Case}", cancellationToken);
    }
}
