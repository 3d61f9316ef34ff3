using L0Notebooks.Numerics;
using MathNet.Numerics.Distributions;

namespace L0Notebooks.Proton;

/// <summary>A target's D95 in Gy, as planned and under errors that the plan need not have been made for.</summary>
/// <param name="Structure">The target's name.</param>
/// <param name="Nominal">With no error.</param>
/// <param name="UnderErrors">The lowest in the scenarios of set-up and range.</param>
/// <param name="UnderSpotErrors">The mean over deliveries in which each spot has a random error of its own.</param>
public sealed record Coverage(string Structure, double Nominal, double UnderErrors, double UnderSpotErrors)
{
    /// <summary>The usual standard deviation of a spot's position, in mm along each axis.</summary>
    internal const double UsualSpotError = 1;

    private const int Deliveries = 8;

    // So many of a target's points show which scenario is the worst, and what spot errors change.
    private const int MostPoints = 8000;

    /// <summary>The errors, unless others are asked for.</summary>
    internal static Uncertainty UsualErrors { get; } = new(setup: 3, range: 3.5);

    /// <summary>The same sizes in 28 combinations, none of which is among the nine that plans are made for.</summary>
    internal static Uncertainty EvaluationErrors { get; } = Uncertainty.Of28(setup: 3, range: 3.5);

    internal static ValueList<Coverage> Of(Plan plan, Uncertainty errors, double spotError)
    {
        var (setup, unseen) = (plan.Case.Dose.Setup!, plan.Case.Sampler().Unseen);
        var targets = Array.FindAll(setup.Drawn(plan.Case.Structures).AimedAt(), target => target.Voxels.Count > 0);
        var all = Array.ConvertAll(targets, target => unseen.In(setup.Patient.Ct.Grid, target));
        var some = new Targets(plan.Case, unseen, Array.ConvertAll(all, Thinned));
        (DoseError Error, Vec D95s)[] scenarios =
            [.. errors.Errors.Select(error => (error, some.D95s(setup.Engine, plan.Weights, error)))];
        var nominal = some.D95s(setup.Engine, plan.Weights);
        var deliveries = Indices.All(Deliveries).Select(seed => Misplaced(setup.Fields, plan.Weights, spotError, seed));
        Vec[] changes = [.. deliveries.Select(one => some.D95s(setup.Engine.For(one.Fields), one.Weights) - nominal)];
        return [.. targets.Select(OfTarget)];

        Coverage OfTarget(DoseStructure target, int i)
        {
            var d95 = plan.Recomputed().Statistics(target.Name).D95;
            var worst = scenarios.MinBy(scenario => scenario.D95s[i]).Error;
            var lowest = new Targets(plan.Case, unseen, [all[i]]).D95s(setup.Engine, plan.Weights, worst)[0];
            return new(target.Name, d95, lowest, d95 + changes.Average(change => change[i]));
        }
    }

    private static int[] Thinned(int[] points) =>
        [.. points.Where((_, i) => i % (1 + points.Length / MostPoints) == 0)];

    // The spots in use, each on a ray of its own.
    private static (ValueList<Field> Fields, Vec Weights) Misplaced(
        ValueList<Field> fields, Vec weights, double sigma, int seed)
    {
        var random = new Random(seed);
        var used = Field.InUse(fields, weights.Raw).ToArray();
        return (
            [.. used.Select(own => own.Field with { Rays = RaysOf(own.Field) })],
            [.. used.SelectMany(own => own.Weights).SelectMany(onRay => onRay)]);

        ValueList<Ray> RaysOf(Field field) => [.. field.Rays.SelectMany(ray => ray.Pencils, Moved)];

        Ray Moved(Ray ray, Pencil pencil) =>
            new(Normal.Sample(random, ray.X, sigma), Normal.Sample(random, ray.Y, sigma), [pencil]);
    }

    /// <summary>For each of some targets, some of the points.</summary>
    private sealed class Targets(ProtonCase protonCase, SamplePoints points, int[][] each)
    {
        private readonly DoseSites sites = points.Only([.. each.SelectMany(own => own)]).Sites;

        public Vec D95s(DoseEngine engine, Vec weights, DoseError error = default)
        {
            var physical = engine.Dose(sites, weights.Raw, error, CancellationToken.None);
            var dose = (protonCase.Rbe * protonCase.Fractions * Vec.Own(physical)).Raw;
            var ends = each.Scan(0, (end, own) => end + own.Length);
            var doses = each.Zip(ends, (own, end) => dose[(end - own.Length)..end]);
            return [.. doses.Zip(each, (part, own) => new Histogram(part, points.Volumes.Pick(own)).D(95))];
        }
    }
}
