namespace L0Notebooks.Proton;

/// <summary>The control points of a case's arcs in the order of delivery, and the layers open to them.</summary>
internal sealed class Course
{
    // Paths are sought at these shares of the greatest speed at which the energy can fall at every control point.
    private static readonly double[] CruisingShares = [0.4, 0.5, 0.65, 0.75, 0.85, 0.95, 1.05, 1.2];

    private readonly SpotSpace space;

    public Course(DoseSetup setup, SpotSpace space, PlanSettings settings)
    {
        (this.space, AreSpotsFree, Machine) = (space, settings.FreeSpots, settings.Machine);
        Aiming = new(setup, space, AreSpotsFree);
        Choices =
        [
            .. from layer in space.Lattice.GroupBy(atom => atom.Group)
               let choice = new Choice(LayerOf(layer.First()), [.. layer])
               orderby choice.Point, choice.Depth
               group choice by choice.Point into own
               select own.ToArray(),
        ];
        var spacing = setup.Settings.SpotSpacing;
        Ordered = new ArcConfinement(this, spacing, isOrdered: true, opensLayers: false);
        Stacked = new ArcConfinement(this, spacing, isOrdered: false, opensLayers: false);
        Unordered = new ArcConfinement(this, spacing, isOrdered: false, opensLayers: true);
        var transits = Machine.Transits(Array.ConvertAll(Choices, own => own[0].Layer));
        var steps = transits.Where(own => own.IsWithinAnArc).Select(own => Math.Abs(own.Degrees));
        Step = steps.DefaultIfEmpty(Machine.Gantry.Window).Average();
    }

    public Machine Machine { get; }

    public bool AreSpotsFree { get; }

    public Aiming Aiming { get; }

    /// <summary>For each control point its choices, from the shallowest.</summary>
    public Choice[][] Choices { get; }

    public int Points => Choices.Length;

    /// <summary>The mean angle between two control points.</summary>
    public double Step { get; }

    /// <summary>The rules for spots that are a sequence and must stay one.</summary>
    public Confinement Ordered { get; }

    /// <summary>The rules where a control point may have several energies, which stay as they are.</summary>
    public Confinement Stacked { get; }

    /// <summary>The same where new spots may have any energy.</summary>
    public Confinement Unordered { get; }

    /// <summary>The paths at each of several cruising speeds, from the slowest.</summary>
    public Paths[] Paths => field ??= [.. CruisingShares.Select(PathsAt)];

    public static ValueList<Layer> LayersOf(Choice[] sequence) => [.. sequence.Select(choice => choice.Layer)];

    public int PointOf(Atom atom) => space.Kinds[atom.Kind].Field;

    /// <summary>An atom's layer, at the machine's nearest energy.</summary>
    public Layer LayerOf(Atom atom) => SpotOf(atom).Layer;

    /// <summary>The delivery of some atoms, each at that energy.</summary>
    public Timetable Timetable(Atom[] atoms) => new(Machine, [.. atoms.Select(atom => (SpotOf(atom), atom.Weight))]);

    /// <summary>
    /// What lies between their layers. Two that only round to one energy may slide apart, so that counts as a fall.
    /// </summary>
    public Transit[] Transits(Atom[] atoms)
    {
        Atom[] layers = [.. atoms.DistinctBy(PointOf).OrderBy(PointOf)];
        var transits = Machine.Transits(Array.ConvertAll(layers, LayerOf));
        return [.. transits.Select((own, k) => IsNearTie(layers[k], layers[k + 1]) ? Falling(own) : own)];

        bool IsNearTie(Atom a, Atom b) => a.Level != b.Level && LayerOf(a).Energy == LayerOf(b).Energy;
    }

    /// <summary>The same where every energy may yet slide, so that none is counted on to stay.</summary>
    public Transit[] LooseTransits(Choice[] sequence) =>
        [.. Machine.Transits([.. LayersOf(sequence)]).Select(own => own.Switch > 0 ? own : Falling(own))];

    /// <summary>Some atoms' layers in order, each with the lattice's spots of the nearest depth.</summary>
    public Choice[] Sequence(Atom[] atoms) =>
        [.. atoms.DistinctBy(atom => atom.Group).OrderBy(PointOf).Select(ChoiceOf)];

    private Transit Falling(Transit transit) => transit with { Switch = Machine.SwitchDownSeconds };

    private Spot SpotOf(Atom atom) => space.SpotOf(atom) with { Energy = space.Scale.EnergyAt(atom.Level) };

    private Choice ChoiceOf(Atom atom)
    {
        var alike = Choices[PointOf(atom)].Where(choice => choice.Spots[0].Kind == atom.Kind);
        var nearest = alike.MinBy(choice => Math.Abs(choice.Spots[0].Level - atom.Level))!;
        return new(LayerOf(atom), Array.ConvertAll(nearest.Spots, spot => spot.AtLevel(atom.Level)));
    }

    // A layer is taken to fill its window at the gantry's greatest speed.
    private Paths PathsAt(double share)
    {
        var gantry = Machine.Gantry;
        var irradiation = gantry.Window / gantry.Speed;
        var quickest = Math.Min(gantry.Speed, Step / (irradiation + Machine.SwitchDownSeconds));
        return new(this, Math.Min(gantry.Speed, share * quickest), irradiation);
    }
}
