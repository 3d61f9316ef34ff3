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
        if (given is [] || pln[OwnSettings.Field].Exists || !CountsFromCorner(given, IsOfVersion2(pln, stf)))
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

    private static bool Holds(Vec centres, double position) => DoseGrid.Nearest(centres, position) is not null;

    private bool CountsFromCorner(Xyz[] given, bool isOfVersion2)
    {
        var (asGiven, fromCorner) = (Plausibility(given), Plausibility(Array.ConvertAll(given, FromCorner)));
        return asGiven == fromCorner ? isOfVersion2 : fromCorner > asGiven;
    }

    // On the targets' centroid is likelier than anywhere in the CT, and that than outside it.
    private int Plausibility(Xyz[] centres)
    {
        var targets = new Targets(patient);
        var isCentred = targets.Centres is not [] && (centres[0] - targets.Centroid).Length < OnTheCentroid;
        var isInside = centres.All(at => Holds(Ct.X, at.X) && Holds(Ct.Y, at.Y) && Holds(Ct.Z, at.Z));
        return isCentred ? 2 : isInside ? 1 : 0;
    }

    private Xyz FromCorner(Xyz point) => point - Ct.Sides + Ct.Position(0);

    private Beam Moved(Beam beam) =>
        beam.Isocentre is { } given && FromCorner(given) is var (x, y, z) ? beam with { Isocentre = (x, y, z) } : beam;
}
