using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Changes of support on one model. They are a step's working space: it makes them from its state, and takes from
/// them only proposals and the memory for the next state.
/// </summary>
internal abstract class Moves(SearchProblem problem, LocalModel model, Memory memory, Generator random)
{
    private const int MostPolishPasses = 12;

    // A pass that gains less than this many margins is the last of a polish.
    private const double NegligibleGain = 0.01;

    public LocalModel Model => model;

    /// <summary>The memory as these moves have left it.</summary>
    public virtual Memory Memory => memory with { Random = random.State };

    /// <summary>Whether a pass costs next to nothing.</summary>
    public bool IsTiny => model.Order <= Problem.Tuning.TinyModelUpTo;

    public abstract double Size { get; }

    /// <summary>The passes after which a model's candidates are stale.</summary>
    public abstract int PassesPerModel { get; }

    /// <summary>The passes of exchanges that pay between two rounds of drops.</summary>
    public abstract int PassesBetweenDrops { get; }

    /// <summary>The best state seen since the last polish began.</summary>
    public Proposal? Best { get; private set; }

    protected SearchProblem Problem => problem;

    protected Generator Random => random;

    /// <summary>The moves at a point, on a model with the candidates that they need.</summary>
    public static Moves At(SearchProblem problem, Point point, Memory memory, Scratch scratch, bool quick = false)
    {
        var candidates = Candidates.At(problem, point, memory, scratch, quick);
        var model = Models.At(problem, point, candidates.Variables, scratch);
        var random = scratch.GeneratorAt(memory.Random);
        return problem.CountsGroups
            ? new GroupMoves(problem, model, candidates.Memory, random)
            : new VariableMoves(problem, model, candidates.Memory, random);
    }

    public Proposal Current(Aim aim) => new(model.Snapshot(), model.Value, Merit(aim));

    /// <summary>What one variable or group is worth at the margin: the unit of temperature.</summary>
    public abstract double Margin();

    /// <summary>How many passes an amount of arithmetic buys, up to a limit. Both grow with the effort.</summary>
    public abstract int AffordablePasses(double effort, double operations, int most);

    /// <summary>What dropping each variable or group in use would cost, as the tableau has it.</summary>
    public abstract double[] DropCosts();

    /// <summary>Lowers the size at the least cost, if that passes neither a ceiling nor a price for a unit.</summary>
    public abstract bool TryDrop(double ceiling, double price);

    /// <summary>Offers all that is in use an exchange, which goes uphill the more readily the hotter it is.</summary>
    public abstract void Pass(Aim aim, double temperature);

    /// <summary>The most promising single moves, for an objective that the model only resembles.</summary>
    public abstract Proposal[] Neighbours(Aim aim, int count);

    /// <summary>Adds, drops and exchanges until a whole pass gains next to nothing. Returns the passes.</summary>
    public int Polish(Aim aim, int mostPasses = MostPolishPasses)
    {
        Resize(aim);
        Best = Current(aim);
        var passes = 0;
        for (var isGaining = true; isGaining && passes < mostPasses; passes++)
        {
            var before = Best.Merit;
            Pass(aim, 0);
            isGaining = before - Best.Merit > NegligibleGain * Margin();
        }

        ReturnTo(Best, aim);
        return passes;
    }

    /// <summary>One stage of simulated annealing. The last ends with a polish, at the best that it has seen.</summary>
    public void Cool(Aim aim, Cooling cooling, int stage = 0)
    {
        foreach (var temperature in cooling.Temperatures(stage))
        {
            Pass(aim, temperature);
        }

        if (stage == cooling.Stages - 1)
        {
            var warm = Best;
            Polish(aim);
            Best = warm?.Merit < Best!.Merit ? warm : Best;
            ReturnTo(Best, aim);
        }
    }

    /// <summary>Drops until the limit is kept, then adds and drops whatever serves the aim by itself.</summary>
    public void Resize(Aim aim)
    {
        DropWhile(aim.Limit);
        AddAndDrop(aim);
    }

    /// <summary>Drops down to a size, for as long as <see cref="TryDrop"/> can. Returns the number of drops.</summary>
    public int DropWhile(
        double leastSize, double ceiling = double.PositiveInfinity, double price = double.PositiveInfinity)
    {
        var drops = 0;
        while (Size > leastSize && TryDrop(ceiling, price))
        {
            drops++;
        }

        return drops;
    }

    /// <summary>The same, with exchanges that make room under the ceiling for more.</summary>
    public int DropTo(double leastSize, double ceiling)
    {
        var drops = DropWhile(leastSize, ceiling);
        Polish(Aim.AtMost(Size), PassesBetweenDrops);
        return drops == 0 || Size <= leastSize ? drops : drops + DropTo(leastSize, ceiling);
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
