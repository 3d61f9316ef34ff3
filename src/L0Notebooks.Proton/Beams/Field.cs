namespace L0Notebooks.Proton;

/// <summary>A beam with its spots, ray by ray, as in matRad's <c>stf</c>.</summary>
internal sealed record Field(Beam Beam, Xyz Isocentre, ValueList<Ray> Rays)
{
    public IEnumerable<Pencil> Pencils => Rays.SelectMany(ray => ray.Pencils);

    public static ValueList<Spot> SpotsOf(IReadOnlyList<Field> fields) =>
    [
        .. fields.Zip(Turning.OfEach(fields.Select(field => field.Beam)))
            .SelectMany((own, index) => own.First.Spots(index + 1, own.Second)),
    ];

    /// <summary>The fields that have spots with weight, cut down to those, and the weights on each ray.</summary>
    public static IEnumerable<(Field Field, double[][] Weights)> InUse(IEnumerable<Field> fields, double[] weights)
    {
        var first = 0;
        foreach (var field in fields)
        {
            List<(Ray Ray, double[] Weights)> used = [];
            foreach (var ray in field.Rays)
            {
                var own = weights[first..(first + ray.Pencils.Count)];
                first += own.Length;
                ValueList<Pencil> pencils = [.. ray.Pencils.Where((_, k) => own[k] != 0)];
                if (pencils.Count > 0)
                {
                    used.Add((ray with { Pencils = pencils }, Array.FindAll(own, weight => weight != 0)));
                }
            }

            if (used.Count > 0)
            {
                var cut = field with { Rays = [.. used.Select(one => one.Ray)] };
                yield return (cut, [.. used.Select(one => one.Weights)]);
            }
        }
    }

    private IEnumerable<Spot> Spots(int number, Turning? turning) =>
        from ray in Rays
        from pencil in ray.Pencils
        select new Spot(number, Beam.GantryAngle, pencil.Energy, ray.X, ray.Y)
        {
            CouchAngle = Beam.CouchAngle,
            RangeShifter = pencil.Shifter.Thickness,
            Turning = turning,
        };
}

/// <summary>The spots that share one place in the plane of the isocentre.</summary>
internal sealed record Ray(double X, double Y, ValueList<Pencil> Pencils);

/// <summary>How the machine is set for one spot. Its foci, or spot sizes, count from 0.</summary>
internal readonly record struct Pencil(double Energy, int Focus = 0, RangeShifter Shifter = default);
