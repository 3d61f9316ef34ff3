using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>The answer to one setting, as the engine has it and as a user sees it.</summary>
internal sealed record Answer(Setting Setting, Saddle At, FrontPoint Point);

/// <summary>The answers so far, from which the search for each further setting starts.</summary>
/// <param name="Answers">The answers, in the order found.</param>
/// <param name="Memory">What the searches remember.</param>
internal sealed record Archive(ImmutableList<Answer> Answers, Memory Memory)
{
    // The supports that are refitted for a new setting: those that already do best under it.
    private const int MostNeighbours = 4;

    // Annealing costs as much as several local searches. One setting in so many gets it, and hands what it finds on.
    private const int AnnealEvery = 5;

    public Answer Latest => Answers[^1];

    public static Archive Empty(ParetoProblem problem) => new([], problem.FreshMemory);

    /// <summary>The archive with one more setting solved.</summary>
    public Archive With(ParetoProblem problem, Setting setting, Scratch scratch, Depth? depth = null)
    {
        var end = Search(problem, setting, scratch, depth).Last();
        return new(Answers.Add(new(setting, end.Best, problem.Finished(setting, end))), end.Memory);
    }

    /// <summary>The steps of the search for a setting.</summary>
    public IEnumerable<Standing> Search(ParetoProblem problem, Setting setting, Scratch scratch, Depth? depth = null)
    {
        var scalarised = problem.For(setting);
        var given = problem.Starts.Select(start => scalarised.At(start.Raw, scratch));
        var neighbours = Answers
            .Where(known => known.At.Units.Count <= problem.Aim.Limit && !known.At.IsUnbounded)
            .OrderBy(known => setting.Faces.Value(problem.ObjectivesAt(known.At)))
            .DistinctBy(known => known.At.Units)
            .Take(MostNeighbours)
            .Select(known => StartFrom(known, scalarised, scratch));
        return ScalarisedSearch.Run(scalarised, [.. given, .. neighbours], Memory, depth ?? DepthDue(problem), scratch);
    }

    /// <summary>An answer as a start for another setting, with its multipliers as the guess.</summary>
    public static Saddle StartFrom(Answer known, ScalarisedProblem problem, Scratch scratch) =>
        problem.At(known.At.X, scratch, known.Point.Multipliers, known.At.Odds);

    // The first settings, one more than there are objectives, have no neighbours to speak of.
    private Depth DepthDue(ParetoProblem problem) => Answers.Count switch
    {
        var count when count <= problem.Count => Depth.Full,
        var count when count % AnnealEvery == 0 => Depth.Annealed,
        _ => Depth.Local,
    };
}
