using FsCheck.Xunit;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Arcs;

/// <summary>The search over sequences, against every sequence of a tiny arc.</summary>
public class SequenceTests
{
    private static readonly DoseSettings Tiny = Tank.Settings with
    {
        Beams = Beam.DynamicArc(ArcDirection.Clockwise, 0, 12, step: 4),
        SpotSpacing = 12,
        LayerSpacing = 9,
    };

    private static readonly ProtonCase Case = Tank.Patient.ToCase(Tiny);
    private static readonly Course Course = new FreeParts(Case, new()).Course!;
    private static readonly Lazy<Plan[]> EveryPlan = new(Enumerate);

    [Property(MaxTest = 30, Replay = "(1,3)")]
    public void The_best_path_is_the_best_of_all(int seed)
    {
        var random = new Random(seed);
        Offer[][] offers = [.. Course.Choices.Select(own => own.Select(one => new Offer(one, Draw())).ToArray())];
        var (paths, price, overlap) = (random.GetItems(Course.Paths, 1)[0], Draw() / 3, Draw());
        Offer[] all = [.. offers.SelectMany(own => own)];
        var best = paths.Best(all, price, overlap);
        Near.Equal(Sequences(offers).Max(Value), Value(Array.FindAll(all, offer => best.Contains(offer.Choice))));

        double Draw() => random.NextDouble();

        double Value(Offer[] sequence) => paths.Value(sequence, price, overlap);
    }

    // The first limit allows two layers, the second no rise in energy, and the last anything.
    [Theory]
    [InlineData(8)]
    [InlineData(13)]
    [InlineData(100)]
    public void The_search_is_as_good_as_enumeration(double seconds)
    {
        var best = EveryPlan.Value.Where(plan => plan.Time!.Seconds <= seconds).Min(plan => plan.Objective);
        var result = Case.Plan(new() { Minimise = Minimise.Objective, MaxSeconds = seconds });
        Assert.InRange(result.Plan.Time!.Seconds, 0, seconds);
        Near.Equal(best, result.Front.Single().Objective, 0.01);
    }

    private static IEnumerable<T[]> Sequences<T>(T[][] choices) => choices
        .Aggregate((IEnumerable<T[]>)[[]], (heads, own) =>
            heads.SelectMany(head => own.Select(one => (T[])[.. head, one]).Append(head)))
        .Where(sequence => sequence is not []);

    // Each sequence's best weights come from the stored matrix of the same beams, held fixed.
    private static Plan[] Enumerate()
    {
        var resting = Tank.Patient.ToCase(Tiny with { Beams = Beam.Arc(0, 12, step: 4) });
        var problem = new PlanProblem(resting, new(), CancellationToken.None);
        return [.. Sequences(Course.Choices).Select(Fitted)];

        Plan Fitted(Choice[] sequence)
        {
            var open = problem.Relaxed.Region.Only(j => sequence.Any(own => own.Layer == Case.Spots![j].Layer));
            var noDose = new Estimate(new double[Case.Spots!.Count]);
            var weights = (problem.Relaxed with { Region = open }).Minimise(noDose).Last().X;
            return new(Case, Vec.Own(weights), new(), () => problem.PlanOf(weights).Judged);
        }
    }
}
