namespace L0Notebooks.Proton;

/// <summary>Fits spots to a sequence of layers within a limit on time. Our search and its rivals all use it.</summary>
internal sealed class ArcFitting
{
    /// <summary>The most of a limit that is set aside for the layers. A shorter one is met with less dose.</summary>
    public const double MostIrradiating = 0.5;

    // An arc has this share of the spots that one control point's lattice has, and so many are always affordable.
    private const double ShareOfSpots = 0.5, LeastSpots = 300;

    // Spots at random are this share of those, and each step of growth adds another share.
    private const double SownShare = 0.6, GrownShare = 0.2;

    // The steps of growth before arcs are compared.
    private const int Growths = 2;

    // The penalty on a layer's seconds is this share as stiff as the objective would be if no other layer made up.
    private const double Stiffness = 0.1;

    // Where weights are capped, there are enough spots for the mean weight to be this share of the cap.
    private const double ShareOfCap = 0.5;

    // Caps can win back this share of a draft's seconds, but only as far as the gantry is not at its limits. So a
    // sequence must also keep its limit with some share to spare, once its layers take another share of their time.
    private const double DraftExcess = 0.06, Spare = 0.005, Lightening = 0.7;

    public ArcFitting(AtomProblem problem, Course course)
    {
        Course = course;
        Problem = problem with { Limits = [] };
        var each = course.Choices.Average(own => own.Sum(choice => choice.Spots.Length));
        var usual = Math.Max(LeastSpots, ShareOfSpots * each);

        // A rough plan with any energies and any weights shows how many protons an arc needs.
        var uncapped = Problem with { Confinement = course.Unordered, WeightsOf = _ => (0, double.PositiveInfinity) };
        var rough = Growth.Sown(uncapped, Mixture.Of(uncapped, []), [], (int)(SownShare * usual));
        var inCaps = rough.Atoms.Select(atom => atom.Weight / problem.WeightsOf(atom).Most).Where(double.IsFinite);
        Spots = (int)Math.Max(usual, Math.Min(inCaps.Sum() / ShareOfCap, each * course.Points));
        Search = new(problem with { Limits = [.. problem.Limits, new(Most: Spots)] });
        var spotsToCome = Spots - rough.Atoms.Length;
        Irradiation = course.Timetable(rough.Atoms).Irradiations.Sum() + spotsToCome * course.Machine.SpotSeconds;
    }

    public Course Course { get; }

    /// <summary>The problem with no limits on spots or layers.</summary>
    public AtomProblem Problem { get; }

    /// <summary>How many spots an arc has, unless it is thinned.</summary>
    public int Spots { get; }

    /// <summary>The search among the spots of a sequence, within that number and any other limits.</summary>
    public AtomSearch Search { get; }

    /// <summary>About how many seconds all the layers of an arc take together.</summary>
    public double Irradiation { get; }

    /// <summary>Spots at random in some layers.</summary>
    public Mixture Sown(AtomProblem problem, IEnumerable<Choice> layers)
    {
        Atom[] guides = [.. layers.Select(layer => layer.Spots[layer.Spots.Length / 2])];
        return Growth.Sown(problem, Mixture.Of(problem, []), guides, (int)(SownShare * Spots));
    }

    /// <summary>More spots where they help, so many times.</summary>
    public Mixture Grown(AtomProblem problem, Mixture start, int times) => Enumerable.Range(0, times)
        .Aggregate(start, (at, _) => Growth.Grown(problem, at, (int)(GrownShare * Spots)).Revised(problem));

    /// <summary>A sequence's first spots, fitted well enough for it to be compared with others.</summary>
    public Mixture Drafted(Mixture start, double limit)
    {
        var within = start.At(Problem, Shortened(start.Atoms, limit));
        return Grown(Problem, Paced(within, limit), Growths);
    }

    /// <summary>Whether layers of so many seconds pass a limit by at most a share, and can be paced to it.</summary>
    public bool Fits(double[] irradiations, Transit[] transits, double limit, double excess)
    {
        return Seconds(1) <= (1 + excess) * limit && Seconds(Lightening) <= (1 - Spare) * limit;

        double Seconds(double share) =>
            new Trajectory(Course.Machine.Gantry, (share * Vec.Own(irradiations)).Raw, transits, isDraft: true).Seconds;
    }

    /// <summary>Each atom's weight times its column's norm, as the loss weighs its rows.</summary>
    public double[] Masses(Mixture at)
    {
        var squares = Problem.Family.Squares(at.Atoms, at.Curvature(Problem));
        return [.. at.Atoms.Zip(squares, (atom, own) => atom.Weight * Math.Sqrt(own[0]))];
    }

    /// <summary>The state with caps for its layers. It keeps any multipliers that it has for them.</summary>
    public Mixture Paced(Mixture at, double limit) => double.IsFinite(limit) && at.Atoms is not []
        ? at.Under(Problem, (at.Burden as Pacing ?? FirstPacing(at, limit)).For(at.Atoms))
        : at;

    /// <summary>Some atoms without their first or their last layer, whichever takes less time.</summary>
    public Atom[] WithoutLighterEnd(Atom[] atoms)
    {
        var irradiations = Course.Timetable(atoms).Irradiations;
        var end = irradiations[0] < irradiations[^1] ? atoms.Min(Course.PointOf) : atoms.Max(Course.PointOf);
        return Array.FindAll(atoms, atom => Course.PointOf(atom) != end);
    }

    private Pacing FirstPacing(Mixture at, double limit)
    {
        var squaredSeconds = Course.Timetable(at.Atoms).Irradiations.Sum(seconds => seconds * seconds);
        return new(Course, limit, Stiffness * Masses(at).Sum(mass => mass * mass) / squaredSeconds);
    }

    // A sequence that is too long loses layers at its lighter end.
    private Atom[] Shortened(Atom[] atoms, double limit)
    {
        var irradiations = Course.Timetable(atoms).Irradiations;
        var affordable = Math.Min(1, MostIrradiating * limit / irradiations.Sum());
        var wishes = (affordable * Vec.Own(irradiations)).Raw;
        var isShortEnough = wishes.Length <= 1 || Fits(wishes, Course.Transits(atoms), limit, DraftExcess);
        return isShortEnough ? atoms : Shortened(WithoutLighterEnd(atoms), limit);
    }
}
