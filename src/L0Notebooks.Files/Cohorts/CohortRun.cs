using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>How a run of a cohort ended.</summary>
public enum RunStatus
{
    /// <summary>It has not been done yet, or was cut off.</summary>
    Missing,

    /// <summary>It has a plan that keeps every limit.</summary>
    Finished,

    /// <summary>It reached its time limit, and has the best plan so far.</summary>
    Unfinished,

    /// <summary>No plan was found that keeps the limits.</summary>
    Infeasible,

    /// <summary>The case could not be read or planned.</summary>
    Failed,
}

/// <summary>A plan's headline figures.</summary>
/// <param name="Spots">The spots in use.</param>
/// <param name="Layers">The energy layers in use, if the case has layers.</param>
/// <param name="Seconds">The delivery time, if the case has one.</param>
/// <param name="Objective">The objective.</param>
public sealed record PlanFigures(int Spots, int? Layers, double? Seconds, double Objective)
{
    internal static PlanFigures Of(Plan plan) =>
        new(plan.SpotCount, plan.LayerCount, plan.Time?.Seconds, plan.Objective);

    internal double? Size(Minimise what) => what switch
    {
        Minimise.Spots => Spots,
        Minimise.Layers => Layers,
        Minimise.Time => Seconds,
        _ => Objective,
    };
}

/// <summary>One case under one request.</summary>
public sealed record CohortRun
{
    internal CohortRun(string caseName, string request, PlanSettings settings, string folder)
    {
        Case = caseName;
        Request = request;
        Settings = settings;
        Folder = folder;
    }

    /// <summary>The name of the case's file or folder, with as much of its path as tells it from the others.</summary>
    public string Case { get; }

    /// <summary>A name for the settings, such as "spots-search-within-5".</summary>
    public string Request { get; }

    /// <summary>What was asked for.</summary>
    public PlanSettings Settings { get; }

    /// <summary>Where its files are, relative to the cohort's folder.</summary>
    public string Folder { get; }

    /// <summary>How it ended.</summary>
    public RunStatus Status { get; internal init; }

    /// <summary>Why it has no plan, if it has none.</summary>
    public string? Cause { get; internal init; }

    /// <summary>The plan's figures.</summary>
    public PlanFigures? Plan { get; internal init; }

    /// <summary>Those of the best plan with no sparsity.</summary>
    public PlanFigures? Optimum { get; internal init; }

    /// <summary>The most Gy by which a target's D95 lies under the optimum's, nominally or at its worst.</summary>
    public double? D95Fall { get; internal init; }

    /// <summary>The most Gy by which a structure's D2 lies over the optimum's, likewise.</summary>
    public double? D2Rise { get; internal init; }

    /// <summary>Each structure's figures in the plan. A run that release 0.2.0 stored has none.</summary>
    public ValueList<StructureFigures> Structures { get; internal init; } = [];

    /// <summary>The same in the optimum.</summary>
    public ValueList<StructureFigures> OptimumStructures { get; internal init; } = [];

    /// <summary>What the plan costs against the optimum.</summary>
    public DoseCosts Costs => DoseCosts.Between(OptimumStructures, Structures);

    /// <summary>How the plan does against the clinical goals.</summary>
    public ValueList<ClinicalCheck> ClinicalGoals { get; internal init; } = [];

    /// <summary>The plan's warnings.</summary>
    public ValueList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether it was read back from the folder, and not planned now.</summary>
    public bool WasStored { get; internal init; }

    /// <summary>Whether its figures were recomputed, or null if it was stored by a release that never did.</summary>
    internal bool? IsRecomputed { get; init; }

    /// <summary>The release that planned it.</summary>
    internal string Release { get; init; } = SummaryFile.Release;

    internal bool HasReport { get; init; }

    /// <summary>Whether the same inputs would end the same way, as they need not after a lack of memory.</summary>
    internal bool IsSettled { get; init; }

    /// <summary>The outcome in a line.</summary>
    public override string ToString()
    {
        var layers = Plan?.Layers is { } count ? $", {count} layers" : "";
        var outcome = Plan is null ? Cause : $"{Plan.Spots} spots{layers}";
        var status = Status == RunStatus.Finished ? "" : $"{SummaryFile.Word(Status)}: ";
        return $"{Case}, {Request}: {status}{outcome}";
    }

    internal CohortRun With(PlanResult result)
    {
        const string IdleMachine = "The machine changes nothing, since the case does not describe proton spots.";
        var isMachineIdle = result.Plan.Time is null && Settings.Machine != new Machine();
        var changes = result.DoseChanges();
        return this with
        {
            Status = result.Stage == PlanStage.Finished ? RunStatus.Finished : RunStatus.Unfinished,
            Cause = null,
            Plan = PlanFigures.Of(result.Plan),
            Optimum = PlanFigures.Of(result.Optimum),
            D95Fall = DoseChange.Largest(changes, DoseFigure.D(95), DoseDirection.Fall),
            D2Rise = DoseChange.Largest(changes, DoseFigure.D(2), DoseDirection.Rise),
            Structures = StructureFigures.Of(result.Plan, result),
            OptimumStructures = StructureFigures.Of(result.Optimum, result),
            ClinicalGoals = result.Plan.ClinicalGoals(),
            IsRecomputed = result.Plan.IsRecomputed,
            Warnings = isMachineIdle ? [.. result.Warnings(), IdleMachine] : result.Warnings(),
            IsSettled = true,
        };
    }

    internal CohortRun With(Exception error) => this with
    {
        Status = error is InfeasibleException ? RunStatus.Infeasible : RunStatus.Failed,
        Cause = error is OutOfMemoryException and not InsufficientMemoryException
            ? "There is not enough memory for this problem."
            : error.Message,
        IsSettled = LiesInInputs(error),
    };

    private static bool LiesInInputs(Exception error) => error switch
    {
        InputException { InnerException: { } cause } => LiesInInputs(cause),
        InputException or InvalidDataException or EndOfStreamException => true,
        _ => error is InfeasibleException or ArgumentException,
    };
}
