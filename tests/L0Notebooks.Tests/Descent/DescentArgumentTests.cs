using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Descent;

public class DescentArgumentTests
{
    private static readonly L0Problem Problem = ThreeMinimisers;
    private static readonly Iterate Start = Problem.At([3, 0]);
    private static readonly Iterate Broken = new L0Problem(Objective.Of((x, _) => Term.Log(x))).At([-1, 0]);
    private static readonly IEnumerable<Iterate> Run = Problem.Descend([3, 0]);

    [Fact]
    public void Bad_problems_are_refused()
    {
        Refused("lambda must be positive", () => new L0Problem(Problem.F, 0));
        Refused("lambda must be positive", () => new MultiobjectiveProblem([Problem.F], double.NaN));
        Refused("At least one objective", () => new MultiobjectiveProblem([]));
        Refused("have 2, 1 of them", () => new MultiobjectiveProblem([Problem.F, Objective.Of(x => x)]));
        Refused("weights has 3", () => TwoBowls.DescendWeighted([1, 1, 1], [1, 1]));
        Refused("must not be negative or all 0", () => TwoBowls.DescendWeighted([2, -1], [1, 1]));
        Refused("must not be negative or all 0", () => TwoBowls.DescendWeighted([0, 0], [1, 1]));
        Refused("φ takes 3 objectives", () => Algorithm4.Step(TwoBowls, Gerstewitz.Orthant([0, 0, 0]), 0.1, Start));
        Refused("A − ℝᵐ₊ ⊂ A", () => TwoBowls.DescendGerstewitz(Gerstewitz.HalfSpace([2, -1]), [1, 1]));
    }

    [Fact]
    public void Bad_settings_are_refused_at_the_call()
    {
        Refused("start has 1 coordinates", () => Problem.Descend([1]));
        Refused("start[1] must be finite", () => Problem.Descend([1, double.NaN]));
        Refused("x has 1", () => Problem.At([1]));
        Refused("zeroTolerance", () => Problem.Descend([1, 1], zeroTolerance: -1));
        Refused("step must be positive", () => Problem.Descend([1, 1], 0));
        Refused("step must be positive", () => StepRule.Unchecked(-1));
        Refused("tolerance", () => Problem.Explore([1, 1], tolerance: 0));
        Refused("tolerance", () => Run.UntilStationary(0));
        Refused("tolerance", () => Run.UntilValueSettles(0));
        Refused("tolerance", () => Run.LocalMinimisers(0));
        Refused("maxSteps", () => Run.UntilStationary(maxSteps: -1));
    }

    [Fact]
    public void Iterates_that_do_not_fit_are_refused()
    {
        Refused("no iterates", () => Run.Take(0).UntilStationary());
        Refused("The iterate has 2", () => Algorithm4.Step(TwoParabolas, Maximum, 0.1, Start));
        Refused("not finite", () => Algorithm1.Step(Problem, 0.1, Broken));
        Refused("limit is not finite", () => Run.DescentBounds(Broken));
        Refused("outside the subspace", () => Run.DescentBounds(Problem.At([2, 1])).First());
        Refused("jumps to 2", () => Run.Where(at => at.Index != 1).DescentBounds(Start).First());
    }

    [Fact]
    public void Nulls_are_refused_by_name()
    {
        Assert.All<(string Name, Func<object> Call)>(
            [
                ("f", () => new L0Problem(null!)),
                ("problem", () => Algorithm1.Descend(null!, [1])),
                ("problem", () => Algorithm2.Explore(null!, [1])),
                ("problem", () => Algorithm3.DescendWeighted(null!, [1], [1])),
                ("problem", () => Algorithm4.DescendGerstewitz(null!, Mean, [1])),
                ("problem", () => Algorithm1.Step(null!, 0.1, Start)),
                ("problem", () => Algorithm2.Step(null!, 0.1, Start)),
                ("problem", () => Algorithm4.Step(null!, Mean, 0.1, Start)),
                ("at", () => Algorithm1.Step(Problem, 0.1, null!)),
                ("phi", () => TwoBowls.DescendGerstewitz(null!, [1, 1])),
                ("condition", () => Run.Until(null!)),
                ("run", () => Stopping.UntilStationary(null!)),
                ("run", () => Stopping.BestSoFar(null!)),
                ("run", () => RateBounds.DescentBounds(null!, Start)),
                ("limit", () => Run.DescentBounds(null!)),
                ("other", () => Start.Support.IsSubsetOf(null!)),
                ("normals", () => Gerstewitz.Polyhedron(null!, [1])),
                ("contains", () => Gerstewitz.ConvexSet(null!, [1])),
            ],
            one => Assert.Throws<ArgumentNullException>(one.Name, one.Call));
    }
}
