namespace L0Notebooks;

/// <summary>What a term does. An operation with one operand is given it as both a and b.</summary>
internal enum Operation
{
    Variable, Constant,
    Add, Subtract, Multiply, Divide, Negate,
    Square, Pow, Sqrt, Exp, Log, Softplus,
    Sin, Cos, Atan, Sinh, Cosh, Tanh,
    Abs, Max,
}

/// <summary>The value, derivatives and polynomial degree of each operation.</summary>
internal static class Operations
{
    /// <summary>The degree given to everything that is not a polynomial of degree 2 or less.</summary>
    public const int BeyondQuadratic = 3;

    public static double Value(this Operation operation, double a, double b, double number) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Square => a * a,
        Operation.Pow => Math.Pow(a, number),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Softplus => Math.Max(a, 0) + MathNet.Numerics.SpecialFunctions.Log1p(Math.Exp(-Math.Abs(a))),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Abs => Math.Abs(a),
        Operation.Max => Math.Max(a, b),
        _ => number,
    };

    /// <summary>The first derivatives. At a kink they are the mean of those on its two sides.</summary>
    public static (double ByA, double ByB) Partials(
        this Operation operation, double a, double b, double number, double value) => operation switch
        {
            Operation.Add => (1, 1),
            Operation.Subtract => (1, -1),
            Operation.Multiply => (b, a),
            Operation.Divide => (1 / b, -value / b),
            Operation.Negate => (-1, 0),
            Operation.Square => (2 * a, 0),
            Operation.Pow => (number * Math.Pow(a, number - 1), 0),
            Operation.Sqrt => (0.5 / value, 0),
            Operation.Exp => (value, 0),
            Operation.Log => (1 / a, 0),
            Operation.Softplus => (1 / (1 + Math.Exp(-a)), 0),
            Operation.Sin => (Math.Cos(a), 0),
            Operation.Cos => (-Math.Sin(a), 0),
            Operation.Atan => (1 / (1 + a * a), 0),
            Operation.Sinh => (Math.Cosh(a), 0),
            Operation.Cosh => (Math.Sinh(a), 0),
            Operation.Tanh => (1 - value * value, 0),
            Operation.Abs => (a == 0 ? 0 : Math.CopySign(1, a), 0),
            Operation.Max when a == b => (0.5, 0.5),
            Operation.Max => a > b ? (1, 0) : (0, 1),
            _ => (0, 0),
        };

    public static (double AA, double AB, double BB) SecondPartials(
        this Operation operation, double a, double b, double number, double value) => operation switch
        {
            Operation.Multiply => (0, 1, 0),
            Operation.Divide => (0, -1 / (b * b), 2 * value / (b * b)),
            Operation.Square => (2, 0, 0),
            Operation.Pow => (number * (number - 1) * Math.Pow(a, number - 2), 0, 0),
            Operation.Sqrt => (-0.25 / (a * value), 0, 0),
            Operation.Exp or Operation.Sinh or Operation.Cosh => (value, 0, 0),
            Operation.Log => (-1 / (a * a), 0, 0),
            Operation.Softplus => (0.5 / (1 + Math.Cosh(a)), 0, 0),
            Operation.Sin or Operation.Cos => (-value, 0, 0),
            Operation.Atan => (-2 * a / Math.Pow(1 + a * a, 2), 0, 0),
            Operation.Tanh => (-2 * value * (1 - value * value), 0, 0),
            _ => (0, 0, 0),
        };

    /// <summary>A product in the chain rule. An unused branch must not turn its infinite derivative into NaN.</summary>
    public static double Chain(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    public static int Degree(this Operation operation, int a, int b) => operation switch
    {
        Operation.Constant => 0,
        Operation.Add or Operation.Subtract or Operation.Negate => Math.Max(a, b),
        Operation.Multiply or Operation.Square => Math.Min(a + b, BeyondQuadratic),
        Operation.Divide when b == 0 => a,
        _ => BeyondQuadratic,
    };
}
