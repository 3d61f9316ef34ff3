namespace L0Notebooks.Proton;

/// <summary>The beam's eye view: an origin at the isocentre, and axes across, along and up the beam.</summary>
internal sealed class BeamFrame
{
    private readonly Xyz across, ahead, up;

    public BeamFrame(Beam beam, Xyz isocentre, double sourceDistance)
    {
        var gantry = double.SinCosPi(beam.GantryAngle / 180);
        var couch = double.SinCosPi(beam.CouchAngle / 180);
        across = OnCouch(new(gantry.CosPi, gantry.SinPi, 0));
        ahead = OnCouch(new(-gantry.SinPi, gantry.CosPi, 0));
        up = OnCouch(new(0, 0, 1));
        Isocentre = isocentre;
        SourceDistance = sourceDistance;

        Xyz OnCouch(Xyz v) => new(couch.CosPi * v.X + couch.SinPi * v.Z, v.Y, couch.CosPi * v.Z - couch.SinPi * v.X);
    }

    public Xyz Isocentre { get; }

    public double SourceDistance { get; }

    public Xyz Source => Isocentre - SourceDistance * ahead;

    /// <summary>A displacement in the beam's eye view, turned into the patient's axes.</summary>
    public Xyz Turned(Xyz seen) => seen.X * across + seen.Y * ahead + seen.Z * up;

    /// <summary>The direction from the source through a place in the plane of the isocentre.</summary>
    public Xyz Towards(double x, double y) => Turned(new(x, SourceDistance, y)).Unit;

    /// <summary>Where the line from the source through a point crosses that plane, and how much it magnifies.</summary>
    public (double X, double Y, double Magnification) Project(Xyz point)
    {
        var offset = point - Isocentre;
        var magnification = SourceDistance / (SourceDistance + offset.Dot(ahead));
        return (magnification * offset.Dot(across), magnification * offset.Dot(up), magnification);
    }
}
