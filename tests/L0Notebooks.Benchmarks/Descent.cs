using BenchmarkDotNet.Attributes;
using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>One step of Algorithm 1 against the gradient that it needs.</summary>
public class Descent
{
    private L0Problem? problem;
    private Iterate? at;

    [Params("dense", "sparse", "formula")]
    public string Kind { get; set; } = "";

    [GlobalSetup]
    public void Build()
    {
        problem = new(Kind switch
        {
            "dense" => Squares(new DenseMap(1000, 20_000, Sines(20_000_000))),
            "sparse" => Squares(Phantom.Arc().ToCase().DoseMatrix),
            _ => Objective.Of(100_000, x => Term.Sum(99_999, i => (x[i] - 2 * x[i + 1]) * (x[i] - 1))),
        });
        at = problem.At(Vec.Filled(problem.F.Dimension, 0.5));

        static double[] Sines(int count) => [.. Enumerable.Range(0, count).Select(i => Math.Sin(i))];
        static Objective Squares(LinearMap a) => Objective.LeastSquares(a, Vec.Filled(a.Rows, 1));
    }

    [Benchmark(Baseline = true)]
    public Evaluation Gradient() => problem!.F.Evaluate(at!.X);

    [Benchmark]
    public Iterate Step() => Algorithm1.Step(problem!, StepRule.Unchecked(1e-9), at!);
}
