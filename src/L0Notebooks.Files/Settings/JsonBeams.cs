using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads a protocol's beams and arcs.</summary>
internal static class JsonBeams
{
    /// <summary>No more are made than it takes to show that there are too many.</summary>
    public static ValueList<Beam> Read(Json list) => [.. list.Items.SelectMany(Beams).Take(DoseSettings.MostBeams + 1)];

    /// <summary>The arcs that were probably meant to go the other way round.</summary>
    public static IEnumerable<string> Warnings(Json list) =>
        from json in list.Exists ? list.Items : []
        let arc = json["arc"]
        where arc.Exists && !arc["direction"].Exists && Beams(json).Count() == 1
        select FormattableString.Invariant($"The arc from {arc["from"].Number}° to {arc["to"].Number}° has one beam. ")
            + "To go round the other way, give it a \"direction\": \"clockwise\" or \"counterclockwise\".";

    private static IEnumerable<Beam> Beams(Json json)
    {
        json.Only("gantryAngle", "arc", "couchAngle", "isocentre");
        Input.Check(json["gantryAngle"].Exists != json["arc"].Exists, $"{json.Name} needs a gantryAngle or an arc.");
        var couch = json["couchAngle"].NumberOr(0);
        var beams = json["arc"].Exists ? Arc(json["arc"], couch) : [new(json["gantryAngle"].Number, couch)];
        if (json["isocentre"] is not { Exists: true } centre)
        {
            return beams;
        }

        var point = centre.Numbers is [var x, var y, var z] ? (x, y, z) : throw centre.Wrong("three numbers");
        return beams.Select(beam => beam with { Isocentre = point });
    }

    private static ValueList<Beam> Arc(Json arc, double couch)
    {
        arc.Only("from", "to", "step", "direction", "dynamic");
        var (from, to, step) = (arc["from"].Number, arc["to"].Number, arc["step"].Number);
        ArcDirection? direction = arc["direction"].Exists ? arc["direction"].OneOf<ArcDirection>() : null;
        var isDynamic = arc["dynamic"].Exists && arc["dynamic"].Flag;
        return (direction, isDynamic) switch
        {
            (_, true) => Beam.DynamicArc(direction ?? Implied(arc, to - from), from, to, step, couch),
            ({ } given, _) => Beam.Arc(given, from, to, step, couch),
            _ => Beam.Arc(from, to, step, couch),
        };
    }

    private static ArcDirection Implied(Json arc, double span)
    {
        Input.Check(span != 0, $"{arc.Name} is dynamic and ends where it begins, so it needs a direction.");
        Input.Check(Math.Abs(span) <= 360, $"{arc.Name} spans {Math.Abs(span)}°, and an arc spans at most 360°.");
        return span > 0 ? ArcDirection.Clockwise : ArcDirection.Counterclockwise;
    }
}
