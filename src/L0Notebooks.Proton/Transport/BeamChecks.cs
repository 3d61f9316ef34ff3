using MathNet.Numerics.Statistics;

namespace L0Notebooks.Proton;

/// <summary>Warns of what would make a beam's dose wrong or poor, judged on a sample of the targets' voxels.</summary>
internal sealed class BeamChecks(Targets targets, RayTracer tracer)
{
    private const int Samples = 1000;

    // A mask and a couch top come to a few mm of water. More is likely to be tissue that no contour holds.
    private const double MostIgnoredDepth = 10;

    // The percentile of the targets at which that depth is judged.
    private const int AllButATwentieth = 95;

    // A share of the targets that is worth a warning.
    private const double NotableShare = 0.02;

    // No spot covers more than this many mm from its ray.
    private const double WidestSpot = 20;

    private readonly Xyz[] sample =
        [.. targets.Centres.Where((_, i) => i % (1 + targets.Centres.Length / Samples) == 0)];

    /// <summary>Matter that the tracer ignores, which another sees.</summary>
    public IEnumerable<string> Ignored(Xyz[] sources, RayTracer whole)
    {
        var (beam, most) = sources.Select(IgnoredDepth).Index().MaxBy(one => one.Item);
        if (most > MostIgnoredDepth)
        {
            yield return FormattableString.Invariant(
                $"On its way to a twentieth of the targets, beam {beam + 1} crosses the equal of {most:F0} mm of ") +
                "water outside every structure, which is taken as empty. Contour the body, or set traceOutside.";
        }

        double IgnoredDepth(Xyz source) =>
            Depths(whole, source).Zip(Depths(tracer, source), (all, seen) => all - seen).Percentile(AllButATwentieth);
    }

    /// <summary>Targets that the machine's peaks cannot reach from any source.</summary>
    public IEnumerable<string> OutOfReach(Xyz[] sources, double shallowest, double deepest)
    {
        var depths = Array.ConvertAll(sources, source => Depths(tracer, source));
        var missed = Enumerable.Range(0, sample.Length)
            .Count(i => depths.All(own => own[i] < shallowest || own[i] > deepest));
        if (missed > NotableShare * sample.Length)
        {
            yield return FormattableString.Invariant(
                $"{100.0 * missed / sample.Length:F0}% of the targets lie too shallow or too deep for a peak of ") +
                "any beam. Crop them to tissue, or add a range shifter or another beam.";
        }
    }

    /// <summary>Targets that given spots pass by.</summary>
    public IEnumerable<string> Missed(ValueList<Field> fields, BeamFrame[] frames)
    {
        var missed = sample.Count(centre => !fields.Zip(frames).Any(beam => Covers(beam.First, beam.Second, centre)));
        if (missed > sample.Length / 2)
        {
            yield return FormattableString.Invariant(
                $"The spots pass by {100.0 * missed / sample.Length:F0}% of the targets. Check the isocentre: ") +
                "older releases of matRad count it from the CT's corner.";
        }
    }

    private static bool Covers(Field field, BeamFrame frame, Xyz centre)
    {
        var (x, y, _) = frame.Project(centre);
        return field.Rays.Any(ray => Math.Max(Math.Abs(ray.X - x), Math.Abs(ray.Y - y)) <= WidestSpot);
    }

    private double[] Depths(RayTracer through, Xyz source) =>
        Array.ConvertAll(sample, centre => through.Depth(source, centre));
}
