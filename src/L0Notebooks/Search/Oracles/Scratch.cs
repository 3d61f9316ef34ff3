using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// What one enumeration keeps to save work, and the only mutable thing in a search. All of it can be rebuilt from a
/// state; a fresh one changes only rounding and the order in which moves are tried. It is never cloned or shared.
/// </summary>
/// <param name="stop">Long loops check this and throw, which spoils the scratch but no state.</param>
internal sealed class Scratch(CancellationToken stop = default)
{
    /// <summary>The most minima that are kept.</summary>
    public const int MostMinima = 50_000;

    // 160 MB of Hessian columns.
    private const long MostColumnCells = 20_000_000;

    private readonly Dictionary<(Oracle Oracle, int Column), double[]> columns = [];
    private readonly List<Scratch> parts = [];
    private Gram? gram;
    private ColumnPacker? packer;
    private Generator? generator;
    private Product? latest, earlier;
    private Scratch? secondLane, refits;

    public CancellationToken Stop => stop;

    /// <summary>The memory of the current model's Hessian, and then of its tableau. Each model overwrites it.</summary>
    public Triangle Hessian { get; } = new(0);

    /// <summary>The scratch of a second thread.</summary>
    public Scratch SecondLane => secondLane ??= new(stop);

    /// <summary>The scratch of refits, which would take a model's candidates out of the Gram matrix.</summary>
    public Scratch Refits => refits ??= new(stop);

    /// <summary>The memory of the current model that has no Gram matrix.</summary>
    public ColumnPacker Packer => packer ??= new();

    /// <summary>The minimum that was found on each support.</summary>
    public Dictionary<(Oracle Oracle, object Region, ValueList<int> Support), Minimum> Minima { get; } = [];

    public void CloseSecondLane() => secondLane = null;

    /// <summary>The scratch of one objective among several.</summary>
    public Scratch Part(int objective)
    {
        while (parts.Count <= objective)
        {
            parts.Add(new(stop));
        }

        return parts[objective];
    }

    public Gram GramOf(LinearMap map)
    {
        if (!ReferenceEquals(gram?.Map, map))
        {
            gram = new(map, stop);
        }

        return gram;
    }

    /// <summary>A generator in the given state.</summary>
    public Generator GeneratorAt(RandomState state)
    {
        if (generator?.State != state)
        {
            generator = new(state);
        }

        return generator;
    }

    /// <summary>A·x. The last two are kept, as a search goes between the point it holds and the one it tries.</summary>
    public double[] Image(LinearMap map, double[] x)
    {
        stop.ThrowIfCancellationRequested();
        if (latest?.IsOf(map, x) != true)
        {
            var wanted = earlier?.IsOf(map, x) == true ? earlier : new(map, x, map.Multiply(x));
            earlier = latest;
            latest = wanted;
        }

        return latest.Image;
    }

    /// <summary>A column of a Hessian that is the same everywhere, kept while there is room.</summary>
    public double[] ConstantColumn(Oracle oracle, int column, Func<double[]> compute)
    {
        if (columns.TryGetValue((oracle, column), out var known))
        {
            return known;
        }

        var values = compute();
        if ((long)columns.Count * values.Length < MostColumnCells)
        {
            columns[(oracle, column)] = values;
        }

        return values;
    }

    /// <summary>The variables that are not 0 at a minimum, their values, and the objective's.</summary>
    public sealed record Minimum(int[] Support, double[] Values, double Value);

    private sealed record Product(LinearMap Map, double[] X, double[] Image)
    {
        public bool IsOf(LinearMap map, double[] x) => ReferenceEquals(Map, map) && X == x;
    }
}
