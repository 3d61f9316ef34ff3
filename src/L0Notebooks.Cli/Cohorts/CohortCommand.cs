using System.CommandLine;
using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;

namespace L0Notebooks.Cli;

/// <summary><c>l0 cohort</c>.</summary>
internal static class CohortCommand
{
    private const string Name = "cohort";

    /// <summary>The command. A task of Slurm's is given the same arguments, and its number.</summary>
    public static Command Create(Host host, string[] arguments)
    {
        var options = new Options(Name, "Plan many cases in several ways, here or on Slurm, and compare the ways.");
        var source = new CaseOptions(options, host, help: "The cases: each one workspace, patient or dose matrix.");
        var folder = options.Out(["cohort.csv", "comparisons.csv", GoalSheet.Name, RunRecord.ReportFile]);
        var requests = new RequestOptions(options, source, takesLists: true);
        var methods = options.Choices<PlanMethod>(
            "--method", "How spots and layers are chosen. Default: search.", takesList: true);
        var arcMethods = options.Choices<ArcMethod>("--arc-method", RequestOptions.ArcMethodHelp, takesList: true);
        var besideLattice = options.Flag(
            "--beside-lattice", "With --free-spots, make each request on the lattice too, and compare the two.");
        var timeLimit = options.TimeLimit();
        var slurm = new SlurmOptions(options, source.Reading);
        var task = options.Count("--task", "N", "Run only the Nth case and write no tables, as one task of an array.");
        return options.Runs(() =>
        {
            PlanSettings[] asked = [.. requests.All.SelectMany(EachMethod)];
            Require.That(!besideLattice() || asked[0].FreeSpots, $"--beside-lattice needs --free-spots.");
            var onTheLattice = besideLattice() ? asked.Select(request => request.OnTheLattice()) : [];
            var cohort = new Cohort([.. source.Files])
            {
                Reader = source.Reading.Reader,
                Requests = [.. onTheLattice, .. asked],
                TimeLimit = timeLimit(),
            };
            var job = slurm.Job;
            var runner = new CohortRunner(cohort, folder()!, Report.Of);
            var store = runner.Store;
            var isWhole = job is null && task() is null;
            if (isWhole)
            {
                new SlurmFolder(store.Folder).RequireNoJob(host);
            }

            using var held = FolderLock.Take(store.Folder, isShared: !isWhole);
            if (task() is { } number)
            {
                Require.That(number <= cohort.Cases.Count, $"--task is {number}, of {cohort.Cases.Count} cases.");
                Follow(host, runner.Run(number - 1, store.Slots(number - 1), host.Stop), cohort.Requests.Count);
                return;
            }

            // A pattern might match other files by the time that a task starts.
            string[] again = [.. arguments.SkipWhile(word => word != Name).Skip(1).SelectMany(Paths.Expanded)];
            var runs = job is null ? Here(host, cohort, runner) : new SlurmCohort(host, store, job, again).Run();
            Finish(host, store, runs);
            RequirePlans(runs, excusesMissing: job is { Waits: false });
        });

        IEnumerable<PlanSettings> EachMethod(PlanSettings request) =>
            from method in methods().DefaultIfEmpty()
            from arcMethod in arcMethods().DefaultIfEmpty()
            select request with { Method = method, ArcMethod = arcMethod };
    }

    private static CohortRun[] Here(Host host, Cohort cohort, CohortRunner runner)
    {
        var total = cohort.Cases.Count * cohort.Requests.Count;
        var store = runner.Store;
        var runs = Follow(host, runner.RunAll(host.Stop), total);
        return runs.Length == total ? runs : [.. store.Slots().SelectMany(own => own).Select(store.Stored)];
    }

    private static CohortRun[] Follow(Host host, IEnumerable<CohortRun> runs, int total)
    {
        List<CohortRun> done = [];
        foreach (var run in runs)
        {
            done.Add(run);
            host.Out.WriteLine(Host.Printable($"[{done.Count}/{total}] {run}{(run.WasStored ? " (stored)" : "")}"));
        }

        return [.. done];
    }

    private static void Finish(Host host, CohortStore store, CohortRun[] runs)
    {
        store.WriteTables(runs, OutputFile.Text(RunRecord.ReportFile, Report.OfCohort(runs)));
        host.Warn(runs.SelectMany(run => run.Warnings.Select(warning => $"{run.Case}: {warning}")).Distinct());
        if (PairedComparison.Of(runs) is [_, ..] comparisons)
        {
            host.Table(CohortReport.ComparisonRows(comparisons));
            host.Out.WriteLine();
            host.Table(CohortReport.CostRows(comparisons));
            host.Out.WriteLine("Each cost is the largest in any structure of any case, in Gy or keV/µm.");
        }

        host.Out.WriteLine(Host.Printable($"Wrote the tables and {Path.Combine(store.Folder, RunRecord.ReportFile)}."));
    }

    private static void RequirePlans(CohortRun[] runs, bool excusesMissing)
    {
        var due = runs.Where(run => !excusesMissing || run.Status != RunStatus.Missing);
        if (due.Where(run => run.Plan is null).ToArray() is [var first, ..] lacking)
        {
            var goOn = lacking.All(run => run.IsSettled) ? "" : " The same command goes on with what is missing.";
            throw new NothingFoundException(
                $"{lacking.Length} of {runs.Length} runs have no plan.{goOn} The first is {first}");
        }
    }
}
