namespace L0Notebooks.Proton;

/// <summary>One pencil beam: a column of the dose matrix.</summary>
/// <param name="Beam">The beam's number, counted from 1 as in matRad.</param>
/// <param name="GantryAngle">The beam's gantry angle in degrees.</param>
/// <param name="Energy">The energy in MeV.</param>
/// <param name="X">The position across the beam in mm, in the plane of the isocentre.</param>
/// <param name="Y">The position along the patient in mm, in that plane.</param>
public readonly record struct Spot(int Beam, double GantryAngle, double Energy, double X, double Y)
{
    /// <summary>The beam's couch angle in degrees.</summary>
    public double CouchAngle { get; init; }

    /// <summary>The water-equivalent thickness in mm of the range shifter that the spot passes; 0 for none.</summary>
    public double RangeShifter { get; init; }

    /// <summary>The energy layer that holds this spot.</summary>
    public Layer Layer =>
        new(Beam, GantryAngle, Energy) { CouchAngle = CouchAngle, RangeShifter = RangeShifter, Turning = Turning };

    /// <summary>Its dynamic arc, if its beam is a control point of one.</summary>
    internal Turning? Turning { get; init; }

    internal bool IsFinite => double.IsFinite(GantryAngle + CouchAngle + Energy + RangeShifter + X + Y);
}

/// <summary>One energy of one beam, through one range shifter or none.</summary>
/// <param name="Beam">The beam's number, counted from 1.</param>
/// <param name="GantryAngle">The beam's gantry angle in degrees.</param>
/// <param name="Energy">The energy in MeV.</param>
public readonly record struct Layer(int Beam, double GantryAngle, double Energy)
{
    /// <inheritdoc cref="Spot.CouchAngle"/>
    public double CouchAngle { get; init; }

    /// <summary>The water-equivalent thickness in mm of the range shifter; 0 for none.</summary>
    public double RangeShifter { get; init; }

    /// <inheritdoc cref="Spot.Turning"/>
    internal Turning? Turning { get; init; }

    /// <summary>The gantry angle from 0° up to 360°.</summary>
    internal double Bearing => WithinOneTurn(GantryAngle);

    /// <summary>Where the beam comes from, with both angles from 0° up to 360°.</summary>
    internal (double Gantry, double Couch) Direction => (Bearing, WithinOneTurn(CouchAngle));

    internal static double WithinOneTurn(double degrees) => (degrees % 360 + 360) % 360;
}
