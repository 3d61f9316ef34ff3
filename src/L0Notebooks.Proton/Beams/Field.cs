namespace L0Notebooks.Proton;

/// <summary>A beam with its spots, ray by ray, as in matRad's <c>stf</c>.</summary>
internal sealed record Field(Beam Beam, Xyz Isocentre, ValueList<Ray> Rays)
{
    public IEnumerable<Pencil> Pencils => Rays.SelectMany(ray => ray.Pencils);

    public IEnumerable<Spot> Spots(int number) =>
        from ray in Rays
        from pencil in ray.Pencils
        select new Spot(number, Beam.GantryAngle, pencil.Energy, ray.X, ray.Y)
        {
            CouchAngle = Beam.CouchAngle,
            RangeShifter = pencil.Shifter.Thickness,
        };
}

/// <summary>The spots that share one place in the plane of the isocentre.</summary>
internal sealed record Ray(double X, double Y, ValueList<Pencil> Pencils);

/// <summary>How the machine is set for one spot. Its foci, or spot sizes, count from 0.</summary>
internal readonly record struct Pencil(double Energy, int Focus = 0, RangeShifter Shifter = default);
