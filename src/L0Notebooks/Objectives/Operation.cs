namespace L0Notebooks;

/// <summary>What a term does. An operation with one operand is given it as both a and b.</summary>
internal enum Operation
{
    Variable, Constant,
    Add, Subtract, Multiply, Divide, Negate,
    Square, Pow, Sqrt, Exp, Log, Softplus,
    Sin, Cos, Atan, Sinh, Cosh, Tanh,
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
        _ => number,
    };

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
            _ => (0, 0),
        };

    public static int Degree(this Operation operation, int a, int b) => operation switch
    {
        Operation.Constant => 0,
        Operation.Add or Operation.Subtract or Operation.Negate => Math.Max(a, b),
        Operation.Multiply or Operation.Square => Math.Min(a + b, BeyondQuadratic),
        Operation.Divide when b == 0 => a,
        _ => BeyondQuadratic,
    };
}
