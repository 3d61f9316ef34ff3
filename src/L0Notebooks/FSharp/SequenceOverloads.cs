using System.ComponentModel;

namespace L0Notebooks;

/// <summary>
/// The common calls again, with any sequence of numbers for a vector. F# needs them, since it does not convert a list
/// or an array literal to a <see cref="Vec"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SequenceOverloads
{
    /// <inheritdoc cref="Objective.Value"/>
    public static double Value(this Objective f, IEnumerable<double> x) => f.Value(new Vec(x));

    /// <inheritdoc cref="Objective.Evaluate"/>
    public static Evaluation Evaluate(this Objective f, IEnumerable<double> x) => f.Evaluate(new Vec(x));

    /// <inheritdoc cref="Objective.CheckGradient"/>
    public static GradientCheck CheckGradient(this Objective f, IEnumerable<double> x) => f.CheckGradient(new Vec(x));

    /// <inheritdoc cref="Gerstewitz.Value"/>
    public static double Value(this Gerstewitz phi, IEnumerable<double> y) => phi.Value(new Vec(y));

    /// <inheritdoc cref="L0Problem.Value"/>
    public static double Value(this L0Problem problem, IEnumerable<double> x) => problem.Value(new Vec(x));

    /// <inheritdoc cref="L0Problem.At"/>
    public static Iterate At(this L0Problem problem, IEnumerable<double> x) => problem.At(new Vec(x));

    /// <inheritdoc cref="MultiobjectiveProblem.Values"/>
    public static Vec Values(this MultiobjectiveProblem problem, IEnumerable<double> x) => problem.Values(new Vec(x));

    /// <inheritdoc cref="Algorithm1.Descend"/>
    public static IEnumerable<Iterate> Descend(
        this L0Problem problem, IEnumerable<double> start, StepRule? step = null, double zeroTolerance = 0) =>
        problem.Descend(new Vec(start), step, zeroTolerance);

    /// <inheritdoc cref="Algorithm2.Explore"/>
    public static IEnumerable<Iterate> Explore(
        this L0Problem problem,
        IEnumerable<double> start,
        StepRule? step = null,
        double tolerance = Stopping.Tolerance,
        double zeroTolerance = 0) => problem.Explore(new Vec(start), step, tolerance, zeroTolerance);

    /// <inheritdoc cref="Algorithm3.DescendWeighted"/>
    public static IEnumerable<Iterate> DescendWeighted(
        this MultiobjectiveProblem problem,
        IEnumerable<double> weights,
        IEnumerable<double> start,
        StepRule? step = null,
        double zeroTolerance = 0) => problem.DescendWeighted(new Vec(weights), new Vec(start), step, zeroTolerance);

    /// <inheritdoc cref="Algorithm4.DescendGerstewitz"/>
    public static IEnumerable<Iterate> DescendGerstewitz(
        this MultiobjectiveProblem problem,
        Gerstewitz phi,
        IEnumerable<double> start,
        StepRule? step = null,
        double zeroTolerance = 0) => problem.DescendGerstewitz(phi, new Vec(start), step, zeroTolerance);

    /// <inheritdoc cref="SupportSearch.Search(L0Problem, Vec)"/>
    public static IEnumerable<SearchState> Search(this L0Problem problem, IEnumerable<double> start) =>
        problem.Search(new Vec(start));

    /// <inheritdoc cref="SupportSearch.Search(SparseProblem, int, Vec)"/>
    public static IEnumerable<SearchState> Search(this SparseProblem problem, int maxSize, IEnumerable<double> start) =>
        problem.Search(maxSize, new Vec(start));

    /// <inheritdoc cref="SupportSearch.SearchPenalised"/>
    public static IEnumerable<SearchState> SearchPenalised(
        this SparseProblem problem, double lambda, IEnumerable<double> start) =>
        problem.SearchPenalised(lambda, new Vec(start));

    /// <inheritdoc cref="ParetoSearch.Search(MultiobjectiveProblem, Vec, Vec)"/>
    public static IEnumerable<FrontPoint> Search(this MultiobjectiveProblem problem, IEnumerable<double> weights) =>
        problem.Search(new Vec(weights));

    /// <inheritdoc cref="ParetoSearch.Search(MultiobjectiveProblem, Vec, Vec)"/>
    public static IEnumerable<FrontPoint> Search(
        this SparseMultiobjectiveProblem problem, IEnumerable<double> weights) => problem.Search(new Vec(weights));
}
