using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Benchmarks;

/// <summary>A front of two regression tasks with 2,000 columns, against a search of one task.</summary>
public class FrontCost
{
    private const int Rows = 400, Columns = 2000, Planted = 20, Points = 50;
    private const double Lambda = 25, Noise = 0.5;

    private MultiobjectiveProblem? problem;

    /// <summary>
    /// Where the tasks' coefficients agree, the front has one support. Where they conflict it has dozens, up to three
    /// times as large.
    /// </summary>
    [Params("agree", "conflict")]
    public string Tasks { get; set; } = "";

    [GlobalSetup]
    public void Build() => problem = new([Task(0), Task(1)], Lambda);

    [Benchmark(Baseline = true)]
    public SearchState OneObjective() => new L0Problem(problem!.Objectives[0], Lambda).Search().Last();

    [Benchmark]
    public ParetoFront Sweep() => problem!.SweepReferences(Points - 1).ToFront();

    [Benchmark]
    public ParetoFront Refined() =>
        new SparseMultiobjectiveProblem(problem!).FrontSteps(Points).First(front => front.Points.Count >= Points);

    [Benchmark]
    public ParetoFront WithTheEndsOfItsPieces() => problem!.Front(Points);

    private Objective Task(int seed)
    {
        var a = Matrix<double>.Build.Random(Rows, Columns, 100 + seed);
        var sizes = Vector<double>.Build.Random(Planted, 110 + seed);
        var x = Vector<double>.Build.Dense(Columns);
        for (var k = 0; k < Planted; k++)
        {
            x[k * (Columns / Planted)] = Tasks == "agree" ? 1 + 0.3 * sizes[k] : 0.5 + sizes[k];
        }

        return Objective.LeastSquares(a, (a * x + Noise * Vector<double>.Build.Random(Rows, 21 + seed)).ToArray());
    }
}
