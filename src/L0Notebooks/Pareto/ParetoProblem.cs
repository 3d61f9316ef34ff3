namespace L0Notebooks;

/// <summary>A user's problem, measured once so that the engine can be given one scalarisation after another.</summary>
internal sealed record ParetoProblem
{
    // Values this close, as a share of their magnitude, may be the same point's.
    private const double Indistinct = 1e-10;

    // An objective is solved more finely where it is larger than this many of its ranges.
    private const double RangesInASpread = 100;

    private readonly ValueList<Objective> objectives;
    private readonly Vec constants;
    private readonly Region relaxation;
    private readonly Convexity convexity;

    // Where some of an objective's kinks are softened and others are not, what is left need not be convex.
    private readonly bool mayBeBounded;

    /// <summary>Measures the objectives, which takes a pass over their data.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="starts">What <see cref="StartingPoints"/> gave.</param>
    /// <param name="stop">The signal to give up.</param>
    public ParetoProblem(SparseMultiobjectiveProblem problem, Vec[] starts, CancellationToken stop)
    {
        objectives = problem.Objectives;
        Aim = new(problem.Lambda, problem.MaxSize ?? double.PositiveInfinity);
        var split = Array.ConvertAll(objectives.Raw, f => f.SplitConstant());
        constants = [.. split.Select(f => f.Constant)];
        var region = Region.Of(problem.Settings);
        var origin = Vec.Own(region.Origin);
        var isRegular = StartingPoints.IsRegular(problem, origin);
        var measuredAt = isRegular ? origin : starts[0];
        relaxation = region.Relaxed();
        var (lower, upper, _) = relaxation;
        var oracle = new SeparateOracles([.. split.Select(f => f.Varying)], measuredAt.Raw, lower, upper, stop);
        Tolerances[] tolerances = [.. split.Zip(oracle.Gains(measuredAt.Raw, new(stop)), TolerancesOf)];
        convexity = ConvexityProbe.Around(objectives, measuredAt, Confine);
        mayBeBounded = objectives.All(f => f.RisingKinks.Distinct().Count() < 2);
        var mean = ScalarisedProblem.Of(oracle, problem.Settings, tolerances);
        var frame = Feasibility.WithOrigin(mean.Frame, Aim.Limit, new(stop));
        Scalarised = mean with { Frame = frame, IsConvex = mayBeBounded && convexity != Convexity.Disproved };
        Starts = frame.Rows is null ? starts : StartingPoints.Feasible(problem, frame, starts, new(stop));

        // A minimum at the origin has no magnitude of its own, but the rounding of a step still shows there.
        Tolerances TolerancesOf((Objective Varying, double Constant) f, double gain) =>
            new(isRegular ? f.Varying.ValueAt(origin) : null) { LeastMagnitude = Tolerances.Epsilon * gain };
    }

    /// <summary>The points to start from, where nothing better is known. All the objectives are finite there.</summary>
    public Vec[] Starts { get; }

    public Aim Aim { get; init; }

    public int Count => objectives.Count;

    public Memory FreshMemory => Memory.Fresh(Scalarised.Frame);

    /// <summary>The least size at which the constraints are known to hold.</summary>
    public int LeastSize => (int)Scalarised.Frame.Size(Scalarised.Frame.Origin);

    /// <summary>The number of variables or groups that could be in use.</summary>
    public int MostSize => Scalarised.AllUnits.Length;

    private ScalarisedProblem Scalarised { get; init; }

    /// <summary>The problem solved finely enough for a front whose ranges are small beside its objectives.</summary>
    public ParetoProblem Resolving(Vec ranges)
    {
        var finer = Scalarised.Tolerances.Zip(ranges, (own, range) => own with { Spread = RangesInASpread * range });
        return this with { Scalarised = Scalarised with { Tolerances = [.. finer] } };
    }

    /// <summary>The engine's problem for one setting.</summary>
    public ScalarisedProblem For(Setting setting) =>
        Scalarised with { Faces = setting.Faces.Shifted(constants), Aim = Aim };

    /// <summary>Each fᵢ + λ·size.</summary>
    public Vec ObjectivesAt(Saddle at) => at.Values + constants + Vec.Filled(Count, Aim.Price * at.Units.Count);

    /// <summary>For each objective, a difference near a point that may be rounding alone.</summary>
    public Vec ResolutionAt(Saddle at)
    {
        var varying = Scalarised.Tolerances.Zip(at.Values, (own, value) => own.Negligible(value, Indistinct));
        return [.. varying.Zip(ObjectivesAt(at), (share, whole) => share + Tolerances.Epsilon * Math.Abs(whole))];
    }

    /// <summary>A search's answer so far, with nothing claimed of it.</summary>
    public FrontPoint Unfinished(Setting setting, Saddle at)
    {
        var values = ObjectivesAt(at);
        return new(at, values, setting.Vector, setting.Faces.Weights(at.Shares))
        {
            Merit = setting.Faces.Value(values),
            Reason = StopReason.Ended,
            Convexity = convexity,
        };
    }

    /// <summary>A search's answer.</summary>
    /// <exception cref="InfeasibleException">The objectives were finite nowhere within the limit.</exception>
    public FrontPoint Finished(Setting setting, Standing end)
    {
        var at = end.Best;
        if (!double.IsFinite(at.Value))
        {
            throw new InfeasibleException("No point was found within the limits at which the objectives are finite.");
        }

        var known = convexity == Convexity.NotDisproved
            ? ConvexityProbe.Around(objectives, Vec.Own(at.X), Confine)
            : convexity;
        var isBounded = mayBeBounded && known != Convexity.Disproved;
        var isTrusted = at.Reason == StopReason.Stationary && isBounded;
        return Unfinished(setting, at) with
        {
            Reason = at.Reason ?? StopReason.Ended,
            Convexity = known,
            IsExact = isTrusted && end.IsExact,
            Guarantee = isTrusted ? setting.Phi.Guarantee : ParetoKind.Unproven,
            Gap = isBounded ? at.Gap : double.PositiveInfinity,
        };
    }

    private Vec Confine(Vec x) => Vec.Own(relaxation.Clamp(x.Raw));
}
