namespace L0Notebooks.Proton;

/// <summary>A case and a request, stated as problems for the engine.</summary>
internal sealed record PlanProblem
{
    // The duality gap to which a scalarisation is solved, as a share of a structure's objective.
    private const double ScalarisedAccuracy = 1e-5;

    // The same for a worst case over scenarios. One within the objectives takes many more rounds to close its gap.
    private const double WorstCaseAccuracy = 2e-5, KinkAccuracy = 2e-4;

    // Where the goals can be met exactly, a worst case is measured against this share of the objective of no dose.
    private const double LeastMagnitude = 1e-8;

    private readonly SearchProblem relaxation;
    private readonly DeliveryOrder? layers;

    /// <summary>Measures the spots, which takes a pass over the dose matrix.</summary>
    public PlanProblem(ProtonCase protonCase, PlanSettings settings, CancellationToken stop)
    {
        Case = protonCase;
        Settings = settings;
        Stop = stop;
        Objectives = protonCase.Objectives();
        Lagrangian = Lagrangian.Of(protonCase, Objectives, protonCase.Constraints());

        // A spot's scale hardly depends on the scenario, so the nominal one serves.
        var isRobust = protonCase.RobustGoals.Any();
        var nominal = isRobust ? protonCase.WithRobustness(Robustness.None).Objectives() : Objectives;
        var goal = new SumLoss([.. nominal.Select(part => part.Common)]);
        var stated = new SparseProblem(new MatrixObjective(protonCase.Reached.Map, goal))
        {
            Bounds = protonCase.WeightBounds,
            Effort = settings.Effort,
            Seed = settings.Seed,
        };
        var own = SearchProblem.Of(stated, CancellationToken.None) with { Places = SpotPlaces.Of(protonCase) };
        relaxation = isRobust ? InUnitsOf(PlanOf(new double[own.Dimension]), own.Relaxation) : own.Relaxation;
        Deliverable = WithFloor(own.Region, settings.MinWeight);
        layers = protonCase.Spots is { } spots ? new(spots) : null;
    }

    public ProtonCase Case { get; }

    /// <summary>The request. Its floor is fixed when the problem is made.</summary>
    public PlanSettings Settings { get; init; }

    public CancellationToken Stop { get; }

    public StructureLoss[] Objectives { get; }

    /// <summary>The objective and the dose constraints, before anything is known of their multipliers.</summary>
    public Lagrangian Lagrangian { get; }

    /// <summary>The weights with no least weight.</summary>
    public Region Relaxed => relaxation.Region;

    /// <summary>The weights that may be delivered.</summary>
    public Region Deliverable { get; }

    public PlanProblem WithoutLayerLimits =>
        this with { Settings = Settings with { MaxLayers = null, MaxLayersPerAngle = null } };

    /// <summary>What the layers cost under the request. The case must describe its spots.</summary>
    public LayerCosts LayerCosts => new(layers!, Settings);

    /// <summary>The objective with no dose.</summary>
    public double ObjectiveOfNoDose => relaxation.Tolerances.Reference ?? 0;

    /// <summary>The engine on an objective within a region. It counts spots, unless it is given groups.</summary>
    public Engine Engine(Lagrangian objective, Region region, Grouping? grouping = null, double[]? sizes = null)
    {
        var frame = relaxation with { Region = region, Grouping = grouping, Sizes = sizes, Effort = Settings.Effort };
        var (map, loss) = objective.Common();
        var engine = objective.ByScenario is [] && loss.Kinks == 0
            ? L0Notebooks.Engine.Of(frame.For(new(map, loss)), Stop)
            : L0Notebooks.Engine.Of(WorstCase(frame, map, objective.ByScenario, loss), Stop);
        return engine with { Baselines = BaselinesOf(Settings.Method), Multipliers = objective.Multipliers };
    }

    /// <summary>The engine that goes on from a state.</summary>
    public Engine Engine(PlanState state, Region region, Grouping? grouping = null) =>
        Engine(state.Lagrangian, region, grouping) with { Memory = state.Memory };

    /// <summary>The engine on a scalarisation of the structures' objectives, whose typical size is given.</summary>
    public ScalarisedEngine Engine(Faces faces, ConstraintTerm[] constraints, Region region, double scale)
    {
        Loss[] losses = [.. Objectives.Select(part => part.Loss)];
        var common = new SumLoss([.. constraints]);
        var oracle = new SharedMatrixOracle(Lagrangian.Map, losses, common, relaxation.Scales);
        var tolerances = Array.ConvertAll(losses, _ => new Tolerances(Reference: null) { LeastMagnitude = scale });
        var frame = relaxation with { Region = region };
        var accuracy = oracle.Kinks > 0 ? KinkAccuracy : ScalarisedAccuracy;
        return new(new(oracle, frame, tolerances, faces) { Accuracy = accuracy }, Stop);
    }

    /// <summary>The iterates towards the best plan on the same spots that keeps the dose constraints.</summary>
    public IEnumerable<MultiplierState> Enforce(Lagrangian objective, double[] weights) =>
        objective.Solve(weights, (revised, start) => Engine(revised, Deliverable).Refit(start));

    public Plan PlanOf(double[] weights) => new(Case, Vec.Own(weights), Settings.Machine, Objectives);

    /// <summary>How many of a plan's layers lie beyond the limits on them.</summary>
    public double ExcessLayers(Plan plan)
    {
        if (!Settings.LimitsLayers)
        {
            return 0;
        }

        var excess = LayerCosts.Excess;
        return excess.Cost(excess.Used(Relaxed, plan.Weights.Raw));
    }

    /// <summary>Whether a plan has spots, and keeps the limits on their number and on its layers.</summary>
    public bool KeepsLimits(Plan plan) =>
        plan.SpotCount > 0 && !(plan.SpotCount > Settings.MaxSpots) && ExcessLayers(plan) == 0;

    /// <summary>How much a plan has of what is minimised. Where that is the objective, its spots.</summary>
    public double Size(Plan plan) => Settings.Minimise switch
    {
        Minimise.Time => plan.Time!.Seconds,
        Minimise.Layers => plan.Layers!.Count,
        _ => plan.SpotCount,
    };

    // The Gerstewitz function of the orthant, with one objective for each scenario.
    private ScalarisedProblem WorstCase(SearchProblem frame, LinearMap map, Loss[] byScenario, Loss common)
    {
        Loss[] losses = byScenario is [] ? [new SumLoss([])] : byScenario;
        var oracle = new SharedMatrixOracle(map, losses, common, frame.Scales);
        var own = frame.Tolerances with { LeastMagnitude = LeastMagnitude * ObjectiveOfNoDose };
        var maximum = Gerstewitz.Orthant(Vec.Zero(losses.Length)).Faces!;

        // Kinks within the objectives are refitted only by a tableau, which parts could not afford between rounds.
        var searched = oracle.Kinks > 0 ? frame with { Places = null } : frame;
        return new(oracle, searched, [.. losses.Select(_ => own)], maximum)
        {
            Accuracy = oracle.Kinks > 0 ? KinkAccuracy : WorstCaseAccuracy,

            // A kink may bend the wrong way, and its wide first rounds then choose the local minimum.
            HasCostlyHessian = oracle.Kinks == 0,

            // Some goals and settings are not, so no refit is cut short by its bound.
            IsConvex = false,
        };
    }

    // Probabilities need not sum to 1, so a robust objective may have other units than the nominal one.
    private static SearchProblem InUnitsOf(Plan noDose, SearchProblem nominal)
    {
        var ratio = noDose.Objective / nominal.Tolerances.Reference;
        return ratio is > 0 and < double.PositiveInfinity and { } factor
            ? nominal with { Scales = (factor * Vec.Own(nominal.Scales)).Raw, Tolerances = new(noDose.Objective) }
            : nominal;
    }

    // A spot whose greatest weight is under the floor cannot be used.
    private static Region WithFloor(Region own, double floor)
    {
        var greatest = own.Upper.Max();
        if (floor > greatest)
        {
            throw new InfeasibleException(FormattableString.Invariant(
                $"No spot can reach the least weight of {floor}: the greatest weight allowed is {greatest}."));
        }

        var raised = own with { Lower = [.. own.Lower.Select(low => Math.Max(low, floor))] };
        return raised.Only(j => raised.Lower[j] <= raised.Upper[j]);
    }

    // Where neither of two settings is always the better, a method gets both.
    private static Baseline[] BaselinesOf(PlanMethod method) => method switch
    {
        PlanMethod.DropLightest => [new DropLightest(), new DropLightest(Rounds: 1)],
        PlanMethod.ReweightedL1 => [new ReweightedL1()],
        PlanMethod.Pdasc => [new Pdasc(), new Pdasc(Rounds: 5)],
        PlanMethod.Admm => [new Admm()],
        PlanMethod.HalfNorm => [new HalfNorm()],
        _ => [],
    };
}
