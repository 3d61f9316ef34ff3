using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A distance over which a variable matters, and the mean curvature of f over that distance.</summary>
internal readonly record struct VariableScale(double Length, double Curvature)
{
    public static VariableScale Unknown => new(1, 1);

    public static VariableScale Flat => new(1, 0);

    /// <summary>How much the slope changes over that distance.</summary>
    public double Change => Curvature * Length;

    /// <summary>Roughly what moving the variable that far is worth.</summary>
    public double Energy => Curvature * Length * Length;
}

/// <summary>
/// Measures each variable's scale from gradients alone, so that nothing in a search depends on the units of the
/// variables or of f. A length is the distance over which the variable's own slope changes by half,
/// or by half as much as it ever does.
/// </summary>
internal sealed class VariableScales
{
    // Beyond this many variables, several are probed with one gradient, and their coupling blurs the result.
    private const int MostBatches = 2048;

    // A slope near zero says nothing of the scale. Its variable gets the length that is worth this share of the most.
    private const double LeastEnergyShare = 1e-4;

    private const int MostProbes = 60;

    // The most that a length grows by at once. Kinks may cancel each other, which leaves only rounding far out.
    private const double LongestJump = 1e16, LongestJumpWithKinks = 1e3;

    // A slope that has levelled off looks the same at every greater length. So a length beyond this, or any where f
    // has kinks, is measured again for half the change, which is only found before that.
    private const double Suspect = 1e3;

    // A step that clears a kink at the origin and nothing else: from zero, and as a share of another value.
    private const double Nudge = 1e-150, RelativeNudge = 1e-12;

    private readonly Objective f;
    private readonly double[] origin, slope, room;
    private readonly CancellationToken stop;

    private VariableScales(Objective f, double[] origin, double[] lower, double[] upper, CancellationToken stop)
    {
        this.f = f;
        this.origin = origin;
        this.stop = stop;
        slope = f.EvaluateAt(Vec.Own(origin)).Gradient.Raw;
        room = [.. slope.Select((g, j) => Room(g, lower[j] - origin[j], upper[j] - origin[j]))];
    }

    /// <summary>The scales at a point, found without leaving the bounds.</summary>
    public static VariableScale[] Of(
        Objective f, double[] origin, double[] lower, double[] upper, CancellationToken stop)
    {
        var probe = new VariableScales(f, origin, lower, upper, stop);
        var slope = probe.slope;
        var movable = Indices.Where(slope.Length, j => probe.room[j] != 0 && double.IsFinite(slope[j]));
        var bySlope = probe.Measure(movable.Where(j => slope[j] != 0), (j, _) => 0.5 * Math.Abs(slope[j]));
        var levelled = bySlope.Keys.Where(j => MayHaveLevelledOff(bySlope[j]));
        foreach (var (j, scale) in probe.Measure([.. levelled], (j, _) => 0.5 * bySlope[j].Change))
        {
            bySlope[j] = scale;
        }

        // With no slope at all, as a variance has at the origin, any length will measure a quadratic's curvature.
        var withNoSlope = new VariableScale(Length: 1, Curvature: f.IsQuadratic ? 1 : 0);
        var least = LeastEnergyShare * bySlope.Values.DefaultIfEmpty(withNoSlope).Max(scale => scale.Energy);
        var faint = movable.Where(j => least > 0 && bySlope.GetValueOrDefault(j).Energy < least);
        var byEnergy = probe.Measure(faint, (_, length) => least / length);
        return [.. slope.Select((_, j) => byEnergy.GetValueOrDefault(j, Own(j)))];

        bool MayHaveLevelledOff(VariableScale scale) =>
            !f.IsQuadratic && scale.Change > 0 && (scale.Length > Suspect || f.Kinks.Length > 0);

        VariableScale Own(int j) => bySlope.GetValueOrDefault(j, VariableScale.Unknown);
    }

    // The signed distance to the bound downhill, or to the other where there is no room downhill.
    private static double Room(double slope, double below, double above)
    {
        var (downhill, uphill) = slope > 0 ? (below, above) : (above, below);
        return downhill != 0 ? downhill : uphill;
    }

    // For each variable, the scale at which its slope changes by wanted(variable, length).
    private Dictionary<int, VariableScale> Measure(IEnumerable<int> variables, Func<int, double, double> wanted)
    {
        var scales = new Dictionary<int, VariableScale>();
        var jump = f.Kinks.Length == 0 ? LongestJump : LongestJumpWithKinks;
        foreach (var batch in variables.Index().GroupBy(entry => entry.Index % MostBatches, entry => entry.Item))
        {
            Bracket[] open = [.. batch.Select(j => new Bracket(j, Math.Abs(room[j]), jump))];
            var first = f.Kinks.Length == 0 ? slope : GradientAfter(open, JustOff).Raw;
            for (var probes = 0; probes < MostProbes && open.Length > 0; probes++)
            {
                var gradient = GradientAfter(open, bracket => bracket.Length);
                open = Array.ConvertAll(open, bracket => bracket.After(
                    Math.Abs(gradient[bracket.Variable] - first[bracket.Variable]),
                    wanted(bracket.Variable, bracket.Length)));
                foreach (var bracket in open)
                {
                    scales[bracket.Variable] = bracket.Scale;
                }

                open = Array.FindAll(open, bracket => !bracket.IsClosed);
            }
        }

        return scales;
    }

    private double JustOff(Bracket bracket) => Math.Max(Nudge, RelativeNudge * Math.Abs(origin[bracket.Variable]));

    private Vec GradientAfter(Bracket[] steps, Func<Bracket, double> length)
    {
        stop.ThrowIfCancellationRequested();
        var moved = origin.ToArray();
        foreach (var step in steps)
        {
            moved[step.Variable] += Math.CopySign(length(step), room[step.Variable]);
        }

        return f.EvaluateAt(Vec.Own(moved)).Gradient;
    }

    /// <summary>The search for one length: by secants, and by bisecting its logarithm where they miss.</summary>
    private sealed record Bracket(int Variable, double Room, double Jump)
    {
        private const double CloseEnough = 1.25, Longest = 1e100;

        /// <summary>The length to try next.</summary>
        public double Length { get; private init; } = Math.Min(1, Room);

        public VariableScale Scale { get; private init; } = VariableScale.Flat;

        public bool IsClosed { get; private init; }

        private double TooShort { get; init; }

        private double TooLong { get; init; } = double.PositiveInfinity;

        public Bracket After(double change, double wanted)
        {
            var ratio = double.IsNaN(change) ? double.PositiveInfinity : change / wanted;
            var tooShort = ratio < 1 ? Length : TooShort;
            var tooLong = ratio < 1 ? TooLong : Length;
            var isHit = ratio > 1 / CloseEnough && ratio < CloseEnough;
            var isCornered = tooLong < CloseEnough * tooShort || tooShort >= Math.Min(Room, Longest);
            var curvature = change / Length;
            return this with
            {
                TooShort = tooShort,
                TooLong = tooLong,
                Length = Math.Min(Room, Next(ratio, tooShort, tooLong)),
                Scale = curvature > 0 && double.IsFinite(curvature) ? new(Length, curvature) : Scale,
                IsClosed = isHit || isCornered,
            };
        }

        // A secant that lands near an end of the bracket would creep, so it must land in the middle half.
        private double Next(double ratio, double tooShort, double tooLong)
        {
            var secant = Length / Math.Clamp(ratio, 1 / Jump, LongestJump);
            if (tooShort == 0 || double.IsPositiveInfinity(tooLong))
            {
                return secant;
            }

            var place = Math.Log(secant / tooShort) / Math.Log(tooLong / tooShort);
            return place is > 0.25 and < 0.75 ? secant : Math.Sqrt(tooShort) * Math.Sqrt(tooLong);
        }
    }
}
