using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>
/// Before version 3.1, matRad counted an isocentre from the CT's corner, with the first voxel's centre one voxel in.
/// No workspace says which way it counts, so that is told from where the targets are, or else from its fields.
/// </summary>
internal sealed class Isocentres(Patient patient)
{
    // In mm. matRad puts the isocentre on the targets' centroid unless it is told otherwise.
    private const double OnTheCentroid = 1;

    private DoseGrid Ct => patient.Ct.Grid;

    /// <summary>The settings with their isocentres in the CT's coordinates.</summary>
    public DoseSettings InWorld(DoseSettings settings, Node pln, Node stf, Remarks remarks)
    {
        Xyz[] given = [.. from beam in settings.Beams where beam.Isocentre.HasValue select (Xyz)beam.Isocentre!.Value];
        if (!CountFromCorner(given, pln, stf))
        {
            return settings;
        }

        var (x, y, z) = FromCorner(given[0]);
        remarks.Warn(
            $"The isocentres are counted from the CT's corner, as before matRad 3.1, " +
            $"which puts the first at ({Math.Round(x, 1)}, {Math.Round(y, 1)}, {Math.Round(z, 1)}) mm.");
        var fields = settings.Fields?.Select(own => new Field(Moved(own.Beam), FromCorner(own.Isocentre), own.Rays));
        return settings with
        {
            Beams = [.. settings.Beams.Select(Moved)],
            Fields = fields is null ? null : [.. fields],
        };
    }

    /// <summary>Whether a workspace has the fields of matRad 2, and none that came later.</summary>
    public static bool IsOfVersion2(Node pln, Node stf) =>
        (pln["propOpt"]["bioOptimization"].Exists || pln["bioOptimization"].Exists)
        && !pln["bioModel"].Exists
        && !stf.Items.Any(beam => beam["machine"].Exists);

    /// <summary>Whether a workspace's isocentres are counted from the corner.</summary>
    public bool CountFromCorner(Xyz[] given, Node pln, Node stf)
    {
        if (given is [] || pln[OwnSettings.Field].Exists)
        {
            return false;
        }

        var (asGiven, fromCorner) = (Plausibility(given), Plausibility(Array.ConvertAll(given, FromCorner)));
        return asGiven == fromCorner ? IsOfVersion2(pln, stf) : fromCorner > asGiven;
    }

    /// <summary>Such an isocentre in the CT's coordinates.</summary>
    public (double X, double Y, double Z)? Moved((double X, double Y, double Z)? isocentre) =>
        isocentre is { } given && FromCorner(given) is var (x, y, z) ? (x, y, z) : null;

    private static bool Holds(Vec centres, double position) => DoseGrid.Nearest(centres, position) is not null;

    // On the targets' centroid is likelier than anywhere in the CT, and that than outside it.
    private int Plausibility(Xyz[] centres)
    {
        var targets = new Targets(patient);
        var isCentred = targets.Centres is not [] && (centres[0] - targets.Centroid).Length < OnTheCentroid;
        var isInside = centres.All(at => Holds(Ct.X, at.X) && Holds(Ct.Y, at.Y) && Holds(Ct.Z, at.Z));
        return isCentred ? 2 : isInside ? 1 : 0;
    }

    private Xyz FromCorner(Xyz point) => point - Ct.Sides + Ct.Position(0);

    private Beam Moved(Beam beam) => beam with { Isocentre = Moved(beam.Isocentre) };
}
