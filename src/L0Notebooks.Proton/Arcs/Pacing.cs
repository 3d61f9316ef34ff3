namespace L0Notebooks.Proton;

/// <summary>
/// A limit on an arc's seconds, kept by alternating directions: the spots slide under a cap on each layer's time, and
/// then the caps are allotted anew. The delivery time has no useful gradient, since the slowest layer sets the pace.
/// </summary>
/// <param name="Course">The control points.</param>
/// <param name="Limit">The most seconds.</param>
/// <param name="Stiffness">The curvature of the penalty on a layer's seconds over its cap.</param>
internal sealed record Pacing(Course Course, double Limit, double Stiffness) : Burden
{
    // The share of the limit that is left spare, since a penalty never quite holds a layer to its cap.
    private const double Spare = 0.002;

    // What each stiffening multiplies the penalty by.
    private const double Stiffening = 2;

    private Share[] Shares { get; init; } = [.. Course.Choices.Select(_ => Share.Unused)];

    private int Stiffenings { get; init; }

    private double Curvature => Stiffness * Math.Pow(Stiffening, Stiffenings);

    public override double Value(Atom[] atoms) =>
        Curvature / 2 * Excesses(atoms).Zip(Shares, (own, share) => own * own - share.Debt * share.Debt).Sum();

    public override Func<Atom, double> Slopes(Atom[] atoms)
    {
        var excesses = Excesses(atoms);
        return atom => Curvature * excesses[Course.PointOf(atom)] * Course.Machine.SecondsPerWeight;
    }

    public override bool Holds(Atom[] atoms) => Course.Timetable(atoms).Time().Seconds <= Limit;

    // While it is only dose constraints that do not hold, a stiffer penalty would just slow the slides.
    public override Burden Revised(Atom[] atoms, bool mayStiffen)
    {
        var stiffenings = mayStiffen ? Stiffenings + (Holds(atoms) ? 0 : 1) : 0;
        return Allotted(atoms, addsDebts: true).Stiffened(stiffenings);
    }

    /// <summary>The caps for other layers, with the multipliers of the control points that stay in use.</summary>
    public Pacing For(Atom[] atoms) => Allotted(atoms, addsDebts: false);

    // A multiplier is the curvature times a debt, and stays as it is.
    private Pacing Stiffened(int times)
    {
        var ratio = Math.Pow(Stiffening, Stiffenings - times);
        var shares = Array.ConvertAll(Shares, own => own with { Debt = ratio * own.Debt });
        return this with { Stiffenings = times, Shares = shares };
    }

    private Pacing Allotted(Atom[] atoms, bool addsDebts)
    {
        if (atoms is [])
        {
            return this;
        }

        var timetable = Course.Timetable(atoms);
        int[] points = [.. timetable.Layers.Select(layer => layer.Beam - 1)];
        double[] wishes = [.. points.Zip(timetable.Irradiations, (point, own) => own + Shares[point].Debt)];
        var aim = Limit * (1 - Spare * (1 + Stiffenings));
        var caps = new Allotment(Course.Machine.Gantry, Course.Transits(atoms), wishes).Within(aim);
        var (shares, beamOn) = (Array.ConvertAll(Shares, _ => Share.Unused), BeamOn(atoms));
        foreach (var (k, point) in points.Index())
        {
            var debt = addsDebts ? Math.Max(0, wishes[k] - caps[k]) : Shares[point].Debt;
            shares[point] = new(caps[k] - (timetable.Irradiations[k] - beamOn[point]), debt);
        }

        return this with { Shares = shares };
    }

    private double[] BeamOn(Atom[] atoms)
    {
        var seconds = new double[Shares.Length];
        foreach (var atom in atoms)
        {
            seconds[Course.PointOf(atom)] += atom.Weight * Course.Machine.SecondsPerWeight;
        }

        return seconds;
    }

    private double[] Excesses(Atom[] atoms) =>
        [.. BeamOn(atoms).Zip(Shares, (seconds, share) => Math.Max(0, seconds - share.BeamOn + share.Debt))];

    /// <summary>A control point's most seconds with the beam on, and its multiplier over the curvature.</summary>
    private readonly record struct Share(double BeamOn, double Debt)
    {
        public static Share Unused => new(double.PositiveInfinity, 0);
    }
}
