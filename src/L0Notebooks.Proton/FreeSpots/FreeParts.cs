namespace L0Notebooks.Proton;

/// <summary>What the problems over atoms of one request share. Each part is built when it is first needed.</summary>
internal sealed class FreeParts(ProtonCase stated, PlanSettings settings)
{
    // An arc's views take seconds to sort and much memory, so the latest are kept, and no others.
    private (SamplePoints Points, int Errors, SpotFamily Family)? latest;

    public SpotSpace Space => field ??= new(Setup);

    /// <summary>The control points, if the case is a dynamic arc.</summary>
    public Course? Course => stated.HasDynamicArc ? field ??= new(Setup, Space, settings) : null;

    private DoseSetup Setup => stated.Dose.Setup!;

    /// <summary>The dose of any spot at some points, in so many of the case's scenarios.</summary>
    public SpotFamily FamilyAt(SamplePoints points, int scenarios, CancellationToken stop)
    {
        if (latest is not { } known || (known.Points, known.Errors) != (points, scenarios))
        {
            DoseError[] errors = [.. stated.EachDose.Select(dose => dose.Error).Take(scenarios)];
            latest = (points, scenarios, new(Setup, Space, points.Sites, errors, stop));
        }

        return latest.Value.Family;
    }
}
