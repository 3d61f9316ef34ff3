namespace L0Notebooks.Proton;

/// <summary>The dynamic arc that a control point belongs to.</summary>
/// <param name="Arc">Its number among a case's arcs, from 1.</param>
/// <param name="Direction">The way that the gantry turns.</param>
internal readonly record struct Turning(int Arc, ArcDirection Direction)
{
    /// <summary>Each beam's arc, or null for a fixed beam.</summary>
    public static IEnumerable<Turning?> OfEach(IEnumerable<Beam> beams) => beams
        .Scan((Beam: (Beam?)null, Arcs: 0), (last, beam) => (beam, last.Arcs + (Begins(beam, last.Beam) ? 1 : 0)))
        .Select(own => own.Beam!.Turns is { } direction ? new Turning(own.Arcs, direction) : (Turning?)null);

    /// <summary>The angle that the gantry turns through between two of this arc's angles.</summary>
    public double Degrees(double from, double to) => (int)Direction * Layer.WithinOneTurn((int)Direction * (to - from));

    // The couch cannot move while the gantry turns. A beam with no isocentre of its own is taken to keep the last.
    private static bool Begins(Beam beam, Beam? last)
    {
        var isShifted = beam.Isocentre is { } centre && centre != (last?.Isocentre ?? centre);
        var goesOn = (beam.Turns, beam.CouchAngle) == (last?.Turns, last?.CouchAngle) && !isShifted;
        return beam.Turns is not null && (beam.BeginsAnArc || !goesOn);
    }
}
