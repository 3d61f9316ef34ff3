using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// The subgradients of φ(f₁, …, fₘ) at a point: the convex hull of the gradients that are active there. No step lands
/// on a kink exactly, so one that is a few roundings away counts as active. A set that is known only by a membership
/// test shows no kinks.
/// </summary>
internal sealed record Subgradients(ValueList<Objective> Objectives, Gerstewitz Phi, Vec X, Evaluation[] Parts)
{
    // How far away a kink may be: as a share of ‖x‖, and as a share of each objective's value.
    private const double RelativeReach = 1e-12, RelativeRounding = 1e-15;

    // The hull of many kinks has too many vertices to visit. Any point of it is still a subgradient.
    private const int MostVertices = 200;

    private Vec Values => [.. Parts.Select(part => part.Value)];

    /// <summary>The distance within which a kink is active.</summary>
    public static double Reach(Vec x) => RelativeReach * x.Norm;

    /// <summary>Jᵀg, for the subgradient g that φ gives.</summary>
    public Vec Any() => Objective.CombineGradients(Phi.SubgradientAt(Values), Parts);

    /// <summary>From any subgradient, the one that is shortest on the support. Only at a kink do they differ.</summary>
    public Vec Shortest(Vec first)
    {
        if (!first.IsFinite || Phi.Faces is not { } faces)
        {
            return first;
        }

        var normals = Active(faces);
        if (normals.Length == 1 && Objectives.All(f => f.Kinks.Length == 0))
        {
            return first;
        }

        return NearestPoint.Of(first, Downhill, slope => SupportKernels.Project(X, slope), MostVertices);

        // The gradient that takes over on a very short step against a slope.
        Vec Downhill(Vec slope)
        {
            Vec[] gradients = [.. Objectives.Zip(Parts, (f, part) => f.Kinks.Length > 0
                ? f.GradientToward(X, -slope, Reach(X))
                : part.Gradient)];
            return normals.Select(normal => Vec.Mix(normal, i => gradients[i])).MinBy(slope.Dot) ?? first;
        }
    }

    private Vec[] Active(Faces faces)
    {
        if (faces.Count == 1)
        {
            return faces.Normals.Raw;
        }

        var excess = faces.Excess(Values);
        var reach = Reach(X);
        Vec play = [.. Parts.Select(part => reach * part.Gradient.Norm + RelativeRounding * Math.Abs(part.Value))];
        Vec margins = [.. faces.Normals.Zip(excess, (normal, e) => normal.Dot(play) + RelativeRounding * Math.Abs(e))];
        var surelyReached = (excess - margins).Max();
        return [.. faces.Normals.Where((_, k) => excess[k] + margins[k] >= surelyReached)];
    }
}
