using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Drops, adds and exchanges of whole groups. The tableau only ranks them, since other variables come in when a
/// group goes; the leaders are tried in full on a copy of the model.
/// </summary>
internal sealed class GroupMoves : Moves
{
    // A pass takes several times as long as one over single variables, so one is allowed for so many of those.
    private const int PassesForEach = 6;

    // A smaller saving in size is rounding, and so is a gain of fewer noises.
    private const double LeastSaving = 1e-9, NoisesInAGain = 100;

    private readonly Grouping grouping;
    private readonly int[] groupOf;
    private readonly ILookup<int, int> members;
    private readonly GroupPolicy policy;

    // An exchange is tried in two halves: the first on one copy of the model, and each second on another.
    private readonly LocalModel half;
    private readonly LocalModel[] trials;
    private ImmutableDictionary<string, double> dropCosts;

    public GroupMoves(SearchProblem problem, LocalModel model, Memory memory, Generator random)
        : base(problem, model, memory, random)
    {
        grouping = problem.Grouping!;
        dropCosts = memory.DropCosts;
        groupOf = Array.ConvertAll(model.Columns, j => grouping.GroupOf[j]);
        members = Indices.All(groupOf.Length).ToLookup(k => groupOf[k]);
        half = model.ForTrials();
        policy = problem.Threshold is { } least ? GroupPolicy.Thin(Margin(), least) : GroupPolicy.Whole(Margin());
        trials = [model.ForTrials(), model.ForTrials()];
        Change(model, leaving: []);
    }

    public override Memory Memory => base.Memory with { DropCosts = dropCosts };

    public override double Size => grouping.Cost(Used(Model));

    public override int PassesPerModel => policy.PassesPerModel;

    public override int PassesBetweenDrops => 0;

    public override double Margin() => 0.5 * DropCosts().DefaultIfEmpty().Min();

    public override double[] DropCosts() => [.. InUse(Model).Select(g => Estimate(Model, [g]))];

    public override int AffordablePasses(double effort, double operations, int most)
    {
        var eachPass = policy.PivotsEach * Math.Max(1, Model.Size) * Math.Pow(Model.Order, 2);
        var affordable = Math.Min(effort * most / PassesForEach, effort * operations / eachPass);
        return (int)Math.Max(effort * policy.LeastPasses, affordable);
    }

    public override bool TryDrop(double ceiling, double price)
    {
        if (FindCheapestDrop(Math.Min(ceiling, Model.Value + price)) is not { } bundle)
        {
            return false;
        }

        Change(Model, bundle);
        return true;
    }

    // An exchange is looked for from whichever side has fewer groups to go through. Under constraints, taking a
    // group out first may leave no feasible point.
    public override void Pass(Aim aim, double temperature)
    {
        var inside = InUse(Model);
        var outside = Outsiders(Model);
        var addFirst = outside.Length < inside.Length || Problem.Rows is not null;
        foreach (var group in addFirst ? outside : inside)
        {
            var allowed = Merit(aim) - Model.Noise + policy.Heat * temperature * Random.Exponential();
            var hasChangedSides = Used(Model)[group] == addFirst;
            if (hasChangedSides)
            {
                continue;
            }

            if (addFirst)
            {
                OfferEntry(group, aim, allowed);
            }
            else
            {
                OfferExit(group, aim, allowed);
            }

            NoteIfBest(aim);
        }

        Resize(aim);
        NoteIfBest(aim);
    }

    public override Proposal[] Neighbours(Aim aim, int count)
    {
        var found = new List<Proposal>();
        foreach (var group in InUse(Model))
        {
            TryOn(half, Model, leaving: [group]);
            found.Add(Propose(half, aim));
            AddBestEntry(except: group);
        }

        TryOn(half, Model, leaving: []);
        AddBestEntry(except: null);
        return [.. found.OrderBy(proposal => proposal.Merit).Take(count)];

        void AddBestEntry(int? except)
        {
            if (BestEntry(half, aim, double.MaxValue, except) is { } entering)
            {
                Change(half, [], entering);
                found.Add(Propose(half, aim));
            }
        }
    }

    protected override void AddAndDrop(Aim aim)
    {
        for (var moves = 0; moves < grouping.Count; moves++)
        {
            if (aim.Price > 0 && TryDrop(double.PositiveInfinity, aim.Price))
            {
                continue;
            }

            if (BestEntry(Model, aim, Merit(aim) - NoisesInAGain * Model.Noise) is not { } entering)
            {
                return;
            }

            Change(Model, [], entering);
        }
    }

    private static string Key(int[] bundle) => string.Join(',', bundle);

    private void OfferEntry(int entering, Aim aim, double allowed)
    {
        TryOn(half, Model, [], entering);
        if (BestExit(half, aim, allowed, except: entering) is not { } leaving)
        {
            return;
        }

        var before = Model.Snapshot();
        Change(Model, [], entering);
        Change(Model, [leaving]);
        if (policy.IsThin && Merit(aim) > allowed)
        {
            Model.Adopt(before);
        }
    }

    private void OfferExit(int leaving, Aim aim, double allowed)
    {
        TryOn(half, Model, [leaving]);
        if (BestEntry(half, aim, allowed, except: leaving) is { } entering)
        {
            Change(Model, [leaving]);
            Change(Model, [], entering);
        }
    }

    private bool[] Used(LocalModel model)
    {
        var used = new bool[grouping.Count];
        for (var k = 0; k < groupOf.Length; k++)
        {
            used[groupOf[k]] |= model.Counts(k);
        }

        return used;
    }

    private int[] InUse(LocalModel model)
    {
        var used = Used(model);
        return Indices.Where(used.Length, g => used[g]);
    }

    private double Estimate(LocalModel model, int[] bundle) =>
        model.CostOfDropping([.. bundle.SelectMany(g => members[g]).Where(model.Counts)]);

    private double SizeWith(bool[] used, int[] groups, bool inUse)
    {
        var changed = used.ToArray();
        foreach (var group in groups)
        {
            changed[group] = inUse;
        }

        return grouping.Cost(changed);
    }

    private double MeritOf(LocalModel model, Aim aim) => aim.Merit(model.Value, grouping.Cost(Used(model)));

    private Proposal Propose(LocalModel model, Aim aim) => new(model.Snapshot(), model.Value, MeritOf(model, aim));

    private void Change(LocalModel model, int[] leaving, int? entering = null)
    {
        var used = Used(model);
        foreach (var group in leaving)
        {
            used[group] = false;
            foreach (var k in members[group].Where(model.Counts))
            {
                model.Hold(k, 0);
            }
        }

        var threshold = model == Model ? policy.Threshold : policy.TrialThreshold;
        var thresholds = Array.ConvertAll(used, isUsed => isUsed ? threshold : double.PositiveInfinity);
        if (entering is { } newcomer)
        {
            thresholds[newcomer] = policy.IsThin ? threshold : 0;
        }

        model.Solve([.. thresholds.Pick(groupOf), .. new double[model.Order - groupOf.Length]]);
        if (policy.IsThin && model == Model)
        {
            model.DropCheaperThan(threshold);
        }
    }

    private void TryOn(LocalModel copy, LocalModel from, int[] leaving, int? entering = null)
    {
        from.Settle();
        copy.Borrow(from);
        Change(copy, leaving, entering);
    }

    // The merit after each of a few changes. They are made on copies, two at a time.
    private double[] TryEach<T>(LocalModel from, T[] changes, Action<LocalModel, T> change, Aim aim)
    {
        from.Settle();
        var merits = new double[changes.Length];
        Workers.For(Math.Min(trials.Length, changes.Length), Math.Pow(from.Order, 2) * from.Size, lane =>
        {
            for (var i = lane; i < changes.Length; i += trials.Length)
            {
                trials[lane].Borrow(from);
                change(trials[lane], changes[i]);
                merits[i] = MeritOf(trials[lane], aim);
            }
        });
        return merits;
    }

    // Lazy greedy: the two leaders by their last known cost for each unit saved are tried, until a fresh one leads.
    private int[]? FindCheapestDrop(double ceiling)
    {
        var queue = QueueOfDrops();
        var misses = 0;
        while (misses < policy.MostMisses && queue.TryDequeue(out var next, out _))
        {
            if (next.IsFresh)
            {
                return next.Bundle;
            }

            // Two trials run side by side.
            Drop[] stale = [next];
            if (queue.TryPeek(out var second, out _) && !second.IsFresh)
            {
                stale = [next, queue.Dequeue()];
            }

            var values = TryEach(Model, stale, (copy, drop) => Change(copy, drop.Bundle), Aim.Priced(0));
            foreach (var (drop, value) in stale.Zip(values))
            {
                var cost = value - Model.Value;
                dropCosts = dropCosts.SetItem(Key(drop.Bundle), cost);
                if (double.IsFinite(cost) && Model.Value + cost <= ceiling)
                {
                    queue.Enqueue(drop with { IsFresh = true }, cost / drop.Saving);
                }
                else
                {
                    misses++;
                }
            }
        }

        var fresh = queue.UnorderedItems.Where(item => item.Element.IsFresh);
        return fresh.OrderBy(item => item.Priority).Select(item => item.Element.Bundle).FirstOrDefault();
    }

    private PriorityQueue<Drop, double> QueueOfDrops()
    {
        var used = Used(Model);
        var size = Size;
        var bundles = InUse(Model).Select(g => new[] { g }).Concat(grouping.Bundles?.Invoke(used) ?? []);
        var queue = new PriorityQueue<Drop, double>();
        foreach (var bundle in bundles.DistinctBy(Key))
        {
            var saving = size - SizeWith(used, bundle, inUse: false);
            if (saving > LeastSaving)
            {
                var estimate = Estimate(Model, bundle);
                var lastKnown = dropCosts.GetValueOrDefault(Key(bundle), policy.LeastShareOfEstimate * estimate);
                queue.Enqueue(new(bundle, saving, IsFresh: false), Math.Min(estimate, lastKnown) / saving);
            }
        }

        return queue;
    }

    // The groups out of use that would help, by the sum of their variables' gains, the most promising first.
    private int[] Outsiders(LocalModel from)
    {
        var changes = new double[from.Order];
        from.EntryChanges(leaving: null, changes);
        var gains = new double[grouping.Count];
        for (var k = 0; k < groupOf.Length; k++)
        {
            gains[groupOf[k]] += Math.Max(0, -changes[k]);
        }

        var used = Used(from);
        var helpful = Indices.Where(gains.Length, g => !used[g] && gains[g] > Model.Noise);
        return [.. helpful.OrderByDescending(g => gains[g])];
    }

    private int? BestEntry(LocalModel from, Aim aim, double allowed, int? except = null)
    {
        var used = Used(from);
        var ranked = Outsiders(from).Where(g => g != except && SizeWith(used, [g], inUse: true) <= aim.Limit);
        return Winner(ranked, from, (trial, g) => Change(trial, [], g), aim, allowed);
    }

    private int? BestExit(LocalModel from, Aim aim, double allowed, int except)
    {
        var used = Used(from);
        var open = InUse(from).Where(g => g != except && SizeWith(used, [g], inUse: false) <= aim.Limit);
        var hopeful = open.Select(g => (Group: g, Cost: Estimate(from, [g])))
            .Where(exit => LeastMerit(exit.Group, exit.Cost) < allowed)
            .OrderBy(exit => exit.Cost);
        return Winner(hopeful.Select(exit => exit.Group), from, (trial, g) => Change(trial, [g]), aim, allowed);

        double LeastMerit(int group, double estimate) =>
            aim.Merit(from.Value + policy.LeastShareOfEstimate * estimate, SizeWith(used, [group], inUse: false));
    }

    // Of the first few groups, the one whose trial gives the least merit below what is allowed.
    private int? Winner(
        IEnumerable<int> ranked, LocalModel from, Action<LocalModel, int> change, Aim aim, double allowed)
    {
        int[] finalists = [.. ranked.Take(policy.Finalists)];
        int? best = null;
        foreach (var (group, merit) in finalists.Zip(TryEach(from, finalists, change, aim)))
        {
            if (merit < allowed)
            {
                best = group;
                allowed = merit;
            }
        }

        return best;
    }

    /// <summary>Groups to drop together, the size that saves, and whether its cost was tried on this model.</summary>
    private readonly record struct Drop(int[] Bundle, double Saving, bool IsFresh);
}
