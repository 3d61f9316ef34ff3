using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Changes of support on one model. They are a step's working space: it makes them from its state, and takes from
/// them only proposals and the memory for the next state.
/// </summary>
internal abstract class Moves(LocalModel model, Memory memory, Generator random)
{
    private const int TinyOrder = 100, MostPolishPasses = 12;

    // A pass that gains less than this many margins is the last of a polish.
    private const double NegligibleGain = 0.01;

    // What is left of the temperature at the end of annealing within a model.
    private const double Cooling = 0.04;

    public LocalModel Model => model;

    /// <summary>The memory as these moves have left it.</summary>
    public virtual Memory Memory => memory with { Random = random.State };

    /// <summary>Whether a pass costs next to nothing.</summary>
    public bool IsTiny => model.Order <= TinyOrder;

    public abstract double Size { get; }

    /// <summary>The passes after which a model's candidates are stale.</summary>
    public abstract int PassesPerModel { get; }

    /// <summary>The passes of exchanges that pay between two rounds of drops.</summary>
    public abstract int PassesBetweenDrops { get; }

    /// <summary>The best state seen since the last polish began.</summary>
    public Proposal? Best { get; private set; }

    protected Generator Random => random;

    /// <summary>The moves at a point, on a model with the candidates that they need.</summary>
    public static Moves At(SearchProblem problem, Point point, Memory memory, Scratch scratch, bool quick = false)
    {
        var candidates = Candidates.At(problem, point, memory, scratch, quick);
        var model = Models.At(problem, point, candidates.Variables, scratch);
        var random = scratch.GeneratorAt(memory.Random);
        return problem.Grouping is { } groups
            ? new GroupMoves(model, groups, candidates.Memory, random, problem.Threshold)
            : new VariableMoves(model, candidates.Memory, random, problem.Sizes?.Pick(model.Columns));
    }

    public Proposal Current(Aim aim) => new(model.Snapshot(), model.Value, Merit(aim));

    /// <summary>What one variable or group is worth at the margin: the unit of temperature.</summary>
    public abstract double Margin();

    /// <summary>How many passes an amount of arithmetic buys, up to a limit. Both grow with the effort.</summary>
    public abstract int AffordablePasses(double effort, double operations, int most);

    /// <summary>Lowers the size at the least cost, if that can be done without passing a ceiling.</summary>
    public abstract bool TryDrop(double ceiling = double.PositiveInfinity);

    /// <summary>Offers all that is in use an exchange, which goes uphill the more readily the hotter it is.</summary>
    public abstract void Pass(Aim aim, double temperature);

    /// <summary>The most promising single moves, for an objective that the model only resembles.</summary>
    public abstract Proposal[] Neighbours(Aim aim, int count);

    /// <summary>Adds, drops and exchanges until a whole pass gains next to nothing.</summary>
    public void Polish(Aim aim, int mostPasses = MostPolishPasses)
    {
        Resize(aim);
        Best = Current(aim);
        for (var pass = 0; pass < mostPasses; pass++)
        {
            var before = Best.Merit;
            Pass(aim, 0);
            if (!(before - Best.Merit > NegligibleGain * Margin()))
            {
                break;
            }
        }

        ReturnTo(Best, aim);
    }

    /// <summary>Simulated annealing in this model, from so many margins down. It ends no worse than it began.</summary>
    public void Anneal(Aim aim, int passes, double heat)
    {
        Polish(aim);
        var hottest = passes == 0 ? 0 : heat * Margin();
        if (hottest > model.Noise)
        {
            for (var pass = 0; pass < passes; pass++)
            {
                Pass(aim, hottest * Math.Pow(Cooling, (double)pass / passes));
            }

            var best = Best!;
            Polish(aim);
            ReturnTo(best, aim);
        }
    }

    /// <summary>Drops until the limit is kept, then adds and drops whatever serves the aim by itself.</summary>
    public void Resize(Aim aim)
    {
        while (Size > aim.Limit)
        {
            if (!TryDrop())
            {
                break;
            }
        }

        AddAndDrop(aim);
    }

    protected abstract void AddAndDrop(Aim aim);

    protected double Merit(Aim aim) => aim.Merit(model.Value, Size);

    protected void NoteIfBest(Aim aim)
    {
        if (Best is null || Merit(aim) < Best.Merit - model.Noise)
        {
            Best = Current(aim);
        }
    }

    private void ReturnTo(Proposal best, Aim aim)
    {
        if (best.Merit < Merit(aim) - model.Noise)
        {
            model.Adopt(best.Snapshot);
        }
    }
}
