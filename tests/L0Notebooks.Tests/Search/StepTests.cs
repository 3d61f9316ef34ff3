using L0Notebooks.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

public class StepTests
{
    private static readonly SparseProblem Noise =
        new Enumeration(Matrix<double>.Build.Random(50, 260, 1), Vector<double>.Build.Random(50, 2)).Problem;

    [Fact]
    public void Each_strategy_steps_from_a_state_alone_and_leaves_it_as_it_was()
    {
        var problem = SearchProblem.Of(Noise);
        var aim = Aim.AtMost(12);
        var at = FullSearch.Run(problem, start: null, aim, new()).ElementAt(30);
        var path = SubsetPath.Run(problem, at.Memory, 20, double.NegativeInfinity, new())
            .First(state => !state.IsDone && state.Agenda.Peek() is Leg.Lanes);
        var solver = new ModelSolver(problem);
        var before = Contents(at);
        IsPure(scratch => Shrinking.Step(solver, new(at, new(LeastSize: 0)), scratch).At);
        IsPure(scratch => LocalSearch.Step(solver, new(at, Aim.AtMost(14)), scratch).At);
        IsPure(scratch => Annealing.Step(solver, new(at, aim, at.Point), scratch).Best);
        IsPure(scratch => new(SubsetPath.Step(problem, path, scratch).Best[15], at.Memory));
        Assert.Equal(before, Contents(at));

        static void IsPure(Func<Scratch, Progress> step) => Assert.Equal(Contents(step(new())), Contents(step(new())));

        static object Contents(Progress at) => (Vec.Of(at.Point.X), Vec.Of(at.Memory.Promise), at.Memory.Random);
    }

    [Fact]
    public void A_generator_is_rebuilt_from_its_state()
    {
        var generator = new Generator(new(7));
        generator.Uniform();
        generator.Split();
        var rebuilt = new Generator(generator.State);
        Assert.Equal(generator.Uniform(), rebuilt.Uniform());
    }

    [Fact]
    public void Steps_end_in_the_answer_and_only_the_last_has_a_reason()
    {
        var steps = Noise.SearchSteps(6).ToArray();
        var results = Noise.Search(6).ToArray();
        Assert.True(steps.Length > results.Length + 20);
        Assert.Equal(results[^1], steps[^1] with { Reason = null });
        Assert.All(steps[..^1], state => Assert.Null(state.Reason));
        Assert.Equal(StopReason.Stationary, steps[^1].Reason);
        Near.NeverRises(steps.Select(state => state.Merit));
        Assert.Equal(results.Length, results.DistinctBy(state => state.Merit).Count());
        Assert.Equal(Noise.BestSubsets(6), Noise.BestSubsetSteps(6).Last().Select(at => at with { Reason = null }));
        Assert.Equal(Noise.Shrink(5).Last().X, Noise.ShrinkSteps(5).Last().X);
        Assert.Equal(Noise.Prove(2).Last(), Noise.ProveSteps(2).Last());
    }

    [Fact]
    public void A_token_that_fires_within_a_step_ends_it_and_keeps_the_best_so_far()
    {
        const int CallsAllowed = 3000;
        using var stop = new CancellationTokenSource();
        var calls = 0;
        var problem = new SparseProblem(Objective.Of(260, Noise.F.Value, Gradient));
        var last = problem.SearchSteps(6, stop: stop.Token).Last();
        Assert.True(last is { Reason: StopReason.Ended, Size: 6 });
        Assert.Equal(CallsAllowed, calls);

        Vec Gradient(Vec x)
        {
            calls++;
            if (calls == CallsAllowed)
            {
                stop.Cancel();
            }

            return Noise.F.Evaluate(x).Gradient;
        }
    }

    [Fact]
    public void A_stopped_path_or_proof_says_so()
    {
        var sizes = Stops.After(stop => Noise.BestSubsetSteps(20, stop), states => states[^1].Size > 0);
        Assert.All(sizes, state => Assert.True(state is { Size: > 0, Reason: StopReason.Ended }));
        var proof = Stops.After(stop => Noise.ProveSteps(6, stop: stop), state => state.Nodes > 0);
        Assert.True(proof is { IsOptimal: false, Obstacle: ProofObstacle.Stopped, Incumbent.Size: 6 });
        Assert.Throws<OperationCanceledException>(() => Noise.SearchSteps(3, stop: new(canceled: true)).Last());
    }
}
