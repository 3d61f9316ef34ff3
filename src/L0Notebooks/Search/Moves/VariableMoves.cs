using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Drops, adds and exchanges of single variables. Where they have sizes, drops go by cost for size.</summary>
internal sealed class VariableMoves(SearchProblem problem, LocalModel model, Memory memory, Generator random)
    : Moves(problem, model, memory, random)
{
    // An exchange more than this many temperatures above the best is too unlikely to be drawn.
    private const double Reach = 6;

    // An exchange must beat staying by this share of the drop's cost, or rounding would swap twins for ever.
    private const double LeastShareGained = 1e-9;

    // Adding and dropping end in far fewer moves than this for each variable, unless rounding makes them cycle.
    private const int MostMovesEach = 4;

    // A score does not see the constraints that are inactive, so the next best exchanges are tried if one fails.
    private const int TriesUnderConstraints = 4;

    // The passes of annealing that share a model.
    private const int UsualPasses = 10, FewerPasses = 7;

    private readonly double[]? sizes = problem.Sizes?.Pick(model.Columns);

    // The change from each variable's entry, as last scored.
    private readonly double[] changes = new double[model.Order];

    // Variables whose move turned out worse than its score, in this pass.
    private readonly bool[] shunned = new bool[model.Order];

    public override double Size =>
        sizes?.Where((_, k) => Model.Counts(k)).Sum() ?? Model.Size + Problem.Indispensable;

    public override int PassesPerModel => Model.Size > Problem.Tuning.FewerPassesAbove ? FewerPasses : UsualPasses;

    public override int PassesBetweenDrops => 3;

    public override double Margin()
    {
        var cheapestDrop = Math.Max(0, CheapestDrop()?.Cost ?? 0);
        var bestEntry = Math.Max(0, -ScoreEntries());
        return 0.5 * (cheapestDrop + bestEntry);
    }

    // A pass takes about one pivot for each variable in use.
    public override int AffordablePasses(double effort, double operations, int most) =>
        (int)Math.Min(effort * most, effort * operations / (Math.Max(1, Size) * Math.Pow(Model.Order, 2)));

    public override bool TryDrop(double ceiling, double price)
    {
        if (Problem.Rows is not null)
        {
            return TryFeasibleDrop(Math.Min(ceiling, Model.Value + price));
        }

        if (CheapestDrop() is not var (k, cost) || cost > price || Model.Value + Model.CostOfHolding(k, 0) > ceiling)
        {
            return false;
        }

        Apply(new(Leaving: k));
        return true;
    }

    public override double[] DropCosts() => [.. Indices.Where(Model.Columns.Length, Model.Counts).Select(DropCost)];

    public override Proposal[] Neighbours(Aim aim, int count)
    {
        var ranked = new List<(Move Move, double Merit)>();
        foreach (var k in Indices.Where(Model.Columns.Length, Model.Counts))
        {
            var cost = ExchangeCost(k);
            ranked.Add((new(Leaving: k), aim.Merit(cost, Size - 1)));
            ScoreEntries(k);
            ranked.AddRange(BestEntries(count).Select(j => (new Move(k, j), aim.Merit(cost + changes[j], Size))));
        }

        ScoreEntries();
        ranked.AddRange(BestEntries(count).Select(j => (new Move(Entering: j), aim.Merit(changes[j], Size + 1))));
        var leaders = ranked.Where(entry => double.IsFinite(entry.Merit)).OrderBy(entry => entry.Merit).Take(count);
        var home = Model.Snapshot();
        var proposals = new List<Proposal>();
        foreach (var (move, _) in leaders)
        {
            Apply(move);
            proposals.Add(Current(aim));
            Model.Adopt(home);
        }

        return [.. proposals];
    }

    public override void Pass(Aim aim, double temperature)
    {
        Array.Clear(shunned);
        for (var k = 0; k < Model.Columns.Length; k++)
        {
            if (Model.Counts(k))
            {
                OfferExchange(k, aim, temperature);
            }

            if (temperature == 0 && Model.Counts(k) && Model.IsPinned(k))
            {
                TryBlindExchanges(k, aim);
            }
        }
    }

    protected override void AddAndDrop(Aim aim)
    {
        // A variable that gains no more than rounding is not worth having.
        var priced = aim with { Price = Math.Max(aim.Price, Model.Noise) };
        for (var moves = 0; moves < MostMovesEach * changes.Length; moves++)
        {
            if (CheapestDrop(except: shunned) is var (k, cost) && cost < priced.Price)
            {
                shunned[k] = !Try(new(Leaving: k), priced, allowedRise: 0);
            }
            else if (Size + 1 <= aim.Limit && BestEntry(below: -priced.Price - Model.Noise) is { } j)
            {
                shunned[j] = !Try(new(Entering: j), priced, allowedRise: 0);
            }
            else
            {
                return;
            }
        }
    }

    // A score does not see the constraints that a drop would meet, so the drops are tried in turn.
    private bool TryFeasibleDrop(double ceiling)
    {
        var home = Model.Snapshot();
        var used = Indices.Where(Model.Columns.Length, Model.Counts);
        int[] hopeful = [.. used.Where(k => Model.Value + ExchangeCost(k) <= ceiling).OrderBy(DropCost)];
        foreach (var k in hopeful)
        {
            Apply(new(Leaving: k));
            if (Model.IsFeasible && Model.Value <= ceiling)
            {
                return true;
            }

            Model.Adopt(home);
        }

        return false;
    }

    // A pinned variable cannot go alone, so the score of the one that replaces it is the whole change.
    private double ExchangeCost(int leaving) => Model.IsPinned(leaving) ? 0 : Model.CostOfHolding(leaving, 0);

    private void OfferExchange(int leaving, Aim aim, double temperature)
    {
        var cost = ExchangeCost(leaving);
        var highest = Model.IsPinned(leaving) ? double.PositiveInfinity : 0;
        var lowest = ScoreEntries(leaving);
        for (var tries = Problem.Rows is null ? 1 : TriesUnderConstraints; tries > 0; tries--)
        {
            if (Draw(lowest, highest, cost, temperature) is not { } entering)
            {
                return;
            }

            var allowedRise = Math.Max(0, cost + changes[entering]) + temperature * Random.Exponential();
            if (Try(new(leaving, entering), aim, allowedRise))
            {
                Resize(aim);
                NoteIfBest(aim);
                return;
            }

            changes[entering] = double.PositiveInfinity;
            lowest = tries > 1 ? changes.Min() : lowest;
        }
    }

    // At a degenerate point an exchange may need other constraints to be active, of which its score knows nothing.
    private void TryBlindExchanges(int leaving, Aim aim)
    {
        ScoreEntries();
        foreach (var entering in BestEntries(2 * TriesUnderConstraints))
        {
            if (Try(new(leaving, entering), aim, allowedRise: -Model.Noise))
            {
                NoteIfBest(aim);
                return;
            }
        }
    }

    // Picks from the Boltzmann distribution over staying and every exchange; at zero temperature, the best.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? Draw(double lowest, double highest, double cost, double temperature)
    {
        var stay = -cost - Model.Noise - LeastShareGained * Math.Abs(cost);
        if (!(lowest < stay + Reach * temperature))
        {
            return null;
        }

        if (temperature <= 0)
        {
            return Array.IndexOf(changes, lowest);
        }

        var floor = Math.Min(lowest, stay);
        var cut = Math.Min(floor + Reach * temperature, highest);
        var total = Math.Exp((floor - stay) / temperature);
        int? chosen = null;
        for (var j = 0; j < changes.Length; j++)
        {
            if (changes[j] < cut)
            {
                var weight = Math.Exp((floor - changes[j]) / temperature);
                total += weight;
                if (Random.Uniform() * total < weight)
                {
                    chosen = j;
                }
            }
        }

        return chosen;
    }

    // A move's score assumes that no bound is met on the way, so one that turns out worse than allowed is taken back.
    private bool Try(Move move, Aim aim, double allowedRise)
    {
        var before = Current(aim);
        Apply(move);
        var isKept = Merit(aim) < before.Merit + allowedRise;
        if (!isKept)
        {
            Model.Adopt(before.Snapshot);
        }

        return isKept;
    }

    private void Apply(Move move)
    {
        if (move.Leaving is { } leaving)
        {
            Model.Hold(leaving, 0);
        }

        if (move.Entering is { } entering)
        {
            Model.Enter(entering);
        }

        Model.Solve();
    }

    private double ScoreEntries(int? leaving = null) => Model.EntryChanges(leaving, changes);

    private int[] BestEntries(int count) => Indices.Best(Array.ConvertAll(changes, change => -change), count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? BestEntry(double below)
    {
        var lowest = ScoreEntries();
        if (!(lowest < below))
        {
            return null;
        }

        int? best = null;
        for (var j = 0; j < changes.Length; j++)
        {
            if (changes[j] < below && !shunned[j])
            {
                best = j;
                below = changes[j];
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DropCost(int k) => Model.CostOfHolding(k, 0) / (sizes?[k] ?? 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Variable, double Cost)? CheapestDrop(bool[]? except = null)
    {
        var best = -1;
        var least = double.PositiveInfinity;
        for (var k = 0; k < Model.Columns.Length; k++)
        {
            var cost = Model.Counts(k) ? DropCost(k) : double.PositiveInfinity;
            if (cost < least && except?[k] != true)
            {
                best = k;
                least = cost;
            }
        }

        return best < 0 ? null : (best, least);
    }

    /// <summary>A drop, an addition, or with both an exchange.</summary>
    private readonly record struct Move(int? Leaving = null, int? Entering = null);
}
