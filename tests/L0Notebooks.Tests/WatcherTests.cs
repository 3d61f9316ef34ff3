using L0Notebooks.Proton;
using L0Notebooks.Tests.Proton;
using MathNet.Numerics.LinearAlgebra;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests;

public sealed class WatcherTests : IDisposable
{
    private static readonly Matrix<double> A = Matrix<double>.Build.Random(40, 30, seed: 1);
    private static readonly Vector<double> Y = Vector<double>.Build.Random(40, seed: 2);
    private static readonly SparseProblem Problem = new(Objective.LeastSquares(A, Y));

    private readonly Button button = new();

    public void Dispose()
    {
        Watcher.Current = null;
        button.Dispose();
    }

    [Fact]
    public void Being_watched_changes_no_result()
    {
        var alone = Problem.Search(5).ToList();
        Watcher.Current = button;
        Assert.Equal(alone, Problem.Search(5));
        Assert.Equal(["Searching"], button.Jobs);
    }

    [Fact]
    public void An_endless_run_ends_with_its_best()
    {
        var end = Interrupted(ThreeMinimisers.Descend([-3, 2], 1e-6), after: 5).UntilStationary();
        Assert.Equal((StopReason.Ended, 4), (end.Reason, end.Best.Index));
    }

    [Fact]
    public void A_search_is_marked() =>
        Assert.Equal(StopReason.Ended, Interrupted(Problem.Search(8), after: 1).Last().Reason);

    [Fact]
    public void A_proof_is_marked() =>
        Assert.Equal(ProofObstacle.Stopped, Interrupted(Problem.Prove(10), after: 1).Last().Obstacle);

    [Fact]
    public void A_plan_keeps_the_stage_that_it_reached()
    {
        var steps = Cases.Uncertain.PlanSteps(new() { Within = 5 });
        var last = Interrupted(steps, after: 2).Last();
        Assert.Equal(StopReason.Ended, last.Reason);
        Assert.NotEqual(PlanStage.Finished, last.Stage);
    }

    [Fact]
    public void A_front_is_marked()
    {
        var calls = 0;
        var bowl = Objective.Of(2, x => x.Dot(x), x =>
        {
            if (++calls == 300)
            {
                button.Press();
            }

            return 2 * x;
        });
        Watcher.Current = button;
        var other = Objective.Of((x, y) => Term.Square(x - 3) + Term.Square(y - 3));
        var front = new MultiobjectiveProblem([bowl, other]).Front(points: 500);
        Assert.True(front.IsInterrupted);
        Assert.InRange(front.Points.Count, 1, 499);
    }

    [Fact]
    public void A_front_read_by_steps_or_from_a_sweep_is_marked()
    {
        var pair = new SparseMultiobjectiveProblem([Problem.F, Objective.LeastSquares(A, -Y)]) { MaxSize = 3 };
        Assert.True(Interrupted(pair.SweepWeights(), after: 2).ToFront().IsInterrupted);
        using var another = new Button();
        Assert.True(Interrupted(pair.FrontSteps(), after: 2, another).Last().IsInterrupted);
    }

    [Fact]
    public void A_penalised_fit_keeps_the_models_so_far() =>
        Assert.Single(Interrupted(new Regression(A, Y).Fit([1.0, 0.1]), after: 1));

    [Fact]
    public void A_bad_size_is_refused_at_the_call() => Refused("maxSize", () => Problem.Prove(-1));

    [Fact]
    public void What_has_not_begun_does_not_pass_for_a_result()
    {
        Watcher.Current = button;
        button.Press();
        var refusal = Assert.ThrowsAny<OperationCanceledException>(() => Problem.Search(3).Last());
        Assert.Equal("Interrupted before there was a result.", $"{refusal}");
        Assert.ThrowsAny<OperationCanceledException>(() => new Regression(A, Y).CrossValidate(3));
    }

    private IEnumerable<T> Interrupted<T>(IEnumerable<T> items, int after, Button? other = null)
    {
        var pressed = other ?? button;
        Watcher.Current = pressed;
        foreach (var (index, item) in items.Index())
        {
            if (index + 1 == after)
            {
                pressed.Press();
            }

            yield return item;
        }
    }

    private sealed class Button : Watcher, IDisposable
    {
        private readonly CancellationTokenSource stop = new();

        public override CancellationToken Stop => stop.Token;

        public List<string> Jobs { get; } = [];

        public void Press() => stop.Cancel();

        public void Dispose() => stop.Dispose();

        protected override void Begin(WatchedJob job) => Jobs.Add(job.Name);

        protected override void Finish(WatchedJob job)
        {
        }
    }
}
