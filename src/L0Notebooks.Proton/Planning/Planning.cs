namespace L0Notebooks.Proton;

/// <summary>Plans a case. Sequences are lazy; arguments are checked at the call.</summary>
public static class Planning
{
    /// <summary>
    /// The plan that the settings ask for. If <paramref name="stop"/> fires, it is the best so far and its stage
    /// says so.
    /// </summary>
    /// <exception cref="InfeasibleException">No plan was found that keeps the limits and constraints.</exception>
    public static PlanResult Plan(
        this ProtonCase protonCase, PlanSettings? settings = null, CancellationToken stop = default) =>
        protonCase.PlanSteps(settings, stop).Last();

    /// <summary>The same work a step at a time. The last state is finished.</summary>
    public static IEnumerable<PlanResult> PlanSteps(this ProtonCase protonCase, PlanSettings? settings = null) =>
        protonCase.PlanSteps(settings, CancellationToken.None);

    /// <summary>The same until a token fires, even within a step. The last state has a plan with some dose.</summary>
    public static IEnumerable<PlanResult> PlanSteps(
        this ProtonCase protonCase, PlanSettings? settings, CancellationToken stop) =>
        protonCase.PlanSteps(settings ?? new(), new(protonCase, requests: []), stop);

    /// <summary>
    /// Sets a plan from anywhere beside its case's optimum, for a report or its changes in dose. If
    /// <paramref name="stop"/> fires, the optimum is the best so far and the stage says so.
    /// </summary>
    /// <exception cref="InfeasibleException">No optimum was found that keeps the constraints.</exception>
    /// <exception cref="ArgumentException">The plan is a dynamic arc.</exception>
    public static PlanResult BesideOptimum(this Plan plan, CancellationToken stop = default) =>
        plan.BesideOptimumSteps(stop).Last();

    /// <summary>The same with each iterate towards the optimum.</summary>
    public static IEnumerable<PlanResult> BesideOptimumSteps(this Plan plan, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(plan);
        var own = plan.Case;
        Require.That(!own.HasDynamicArc, $"A dynamic arc has no optimum apart from a request. Plan one to compare.");
        var judged = plan.Recomputed();
        var free = own with
        {
            Structures = [.. own.Structures.Select(structure => structure with { Allowances = [] })],
            WeightBounds = new(Vec.Zero(own.WeightBounds.Upper.Count), own.WeightBounds.Upper),
        };
        return free.PlanSteps(new() { Minimise = Minimise.Objective, Machine = plan.Machine }, stop).Select(step =>
            new PlanResult(step.Settings, step.Stage, judged, step.Optimum, front: [])
            {
                Reason = step.Reason,
                IsEvaluation = true,
            });
    }

    /// <summary>The trade-off between the objective and spots.</summary>
    public static PlanFront SpotFront(this ProtonCase protonCase, PlanSettings? settings = null) =>
        Front(protonCase, settings, Minimise.Spots);

    /// <summary>The trade-off between the objective and energy layers.</summary>
    public static PlanFront LayerFront(this ProtonCase protonCase, PlanSettings? settings = null) =>
        Front(protonCase, settings, Minimise.Layers);

    /// <summary>The trade-off between the objective and delivery time.</summary>
    public static PlanFront TimeFront(this ProtonCase protonCase, PlanSettings? settings = null) =>
        Front(protonCase, settings, Minimise.Time);

    /// <summary>The steps for one of several requests on a case.</summary>
    internal static IEnumerable<PlanResult> PlanSteps(
        this ProtonCase protonCase, PlanSettings settings, SharedStages shared, CancellationToken stop)
    {
        var asked = Checked(protonCase, settings, stop);
        var limited = LetChange.Limited(protonCase, asked.MaxLetRise);
        return Watcher.Steps("Planning", token => Steps(limited, asked, shared, token), step => $"{step}", stop);
    }

    internal static PlanSettings Checked(ProtonCase protonCase, PlanSettings settings, CancellationToken stop)
    {
        ArgumentNullException.ThrowIfNull(protonCase);
        var isGiven = protonCase.Sampling == DoseSampling.Grid;
        var fitted = isGiven ? protonCase : Watcher.Call("Computing dose", protonCase.ForFitting, stop);
        if (fitted.Original is null)
        {
            CheckGoals(fitted);
        }

        const string NoLayers = "Layers and delivery time need each spot's beam and energy, which this case lacks";
        const string Remedy = "name a limit on spots or layers, or minimise one of them";
        var needsLayers = settings.LimitsLayers || settings.CountsLayers;
        Require.That(
            protonCase.Spots is not null || !needsLayers,
            $"{NoLayers} (stf is missing). Only spots can be minimised.");
        Require.That(
            settings is { Minimise: not Minimise.Time, MaxSeconds: null } || protonCase.HasDeliveryTime,
            $"Delivery time is modelled for protons only, and this case has {protonCase.Radiation}.");
        var thins = settings.Minimise != Minimise.Objective || settings.MaxSpots is not null || settings.LimitsLayers;
        Require.That(
            settings.Method == PlanMethod.Search || thins,
            $"The method {settings.Method} has nothing to do: {Remedy}.");
        Require.That(
            settings.FreeSpots || settings.MinSpotDistance == 0,
            $"A least distance is for free spots. On the lattice, widen the spot spacing.");
        Require.That(
            settings.FreeSpots || settings.SpotError == 0,
            $"A spot error is planned for only with free spots. On the lattice, limit the greatest weight.");
        ArcPlanner.RequirePossible(protonCase, settings);
        if (settings.FreeSpots || protonCase.HasDynamicArc)
        {
            FreeProblem.RequirePossible(protonCase, settings);
        }

        return settings;
    }

    // The empty plan that planning starts from is no result to stop at, so the token is heeded only after it.
    private static IEnumerable<PlanResult> Steps(
        ProtonCase protonCase, PlanSettings settings, SharedStages shared, CancellationToken stop)
    {
        using var heeded = new CancellationTokenSource();
        var problem = new PlanProblem(protonCase, settings, heeded.Token);
        var results = Verification.Run(problem, shared)
            .Select(state => PlanResult.Of(problem, state))
            .UntilCancelled(
                isFinal: last => last.Reason is not null,
                stopped: last => last with { Reason = StopReason.Ended },
                heeded.Token)
            .Select(result => result.Reason is null ? result : result.Recomputed());
        CancellationTokenRegistration? heeding = null;
        try
        {
            foreach (var result in results)
            {
                if (result.Plan.SpotCount > 0)
                {
                    heeding ??= stop.Register(heeded.Cancel);
                }

                yield return result;
            }
        }
        finally
        {
            heeding?.Dispose();
        }
    }

    private static void CheckGoals(ProtonCase protonCase)
    {
        const string NoObjective = "No structure with voxels has a dose objective, so there is nothing to optimise.";
        const string NoDose = "No structure with voxels of its own has a goal that asks for dose";
        Require.That(protonCase.Objectives().Length > 0, $"{NoObjective} Add objectives in code or from a JSON file.");
        var parts = protonCase.Optimised().ToArray();
        Require.That(
            parts.Any(part => part.Structure.Goals.Any(AsksForDose)),
            $"{NoDose}, so the best plan would be empty. Check the targets' goals and priorities.");
        var stack = new DoseStack(protonCase);
        foreach (var (structure, voxels) in parts)
        {
            foreach (var goal in structure.Goals.Where(goal => goal is Eud { Exponent: < 0, Penalty: > 0 }))
            {
                var scenarios = stack.Rows(voxels).Take(goal.Robustness == Robustness.None ? 1 : stack.Count);
                var most = scenarios.Max(rows => rows.Unreached);
                var unreached = $"No spot reaches {most} voxels of '{structure.Name}'";
                Require.That(most == 0, $"{unreached}, so its EUD with a negative exponent is 0 in every plan.");
            }
        }
    }

    private static bool AsksForDose(DoseGoal goal) => goal switch
    {
        SquaredOverdosing or MaxDvh => false,
        DoseObjective objective => objective is { Dose: > 0, Penalty: > 0 },
        MinMaxDvh dvh => dvh is { Dose: > 0, Min: > 0 },
        _ => goal is DoseConstraint { Min: > 0 },
    };

    private static PlanFront Front(ProtonCase protonCase, PlanSettings? settings, Minimise what) =>
        new(protonCase, Checked(protonCase, (settings ?? new()) with { Minimise = what }, CancellationToken.None));
}
