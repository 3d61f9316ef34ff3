namespace L0Notebooks.Proton;

/// <summary>A point or a direction in the patient's coordinates, in mm.</summary>
internal readonly record struct Xyz(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public Xyz Unit => 1 / Length * this;

    public static implicit operator Xyz((double X, double Y, double Z) parts) => new(parts.X, parts.Y, parts.Z);

    public static Xyz operator +(Xyz a, Xyz b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Xyz operator -(Xyz a, Xyz b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Xyz operator *(double factor, Xyz a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public Xyz Cross(Xyz other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public double Dot(Xyz other) => X * other.X + Y * other.Y + Z * other.Z;
}
