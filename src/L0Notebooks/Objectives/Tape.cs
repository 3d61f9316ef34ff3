// Reverse-mode differentiation: one pass forward for the values, one back for the derivatives.
using System.Buffers;

namespace L0Notebooks;

/// <summary>
/// A formula as a straight-line program. Slots 0 to n − 1 hold the variables, and each instruction fills the next.
/// </summary>
internal sealed record Tape(int Dimension, ValueList<Tape.Instruction> Code, int Result)
{
    public bool IsQuadratic => Fold(_ => 1, (step, a, b) => step.Operation.Degree(a, b)) < Operations.BeyondQuadratic;

    public static Tape Record(int dimension, Func<IReadOnlyList<Term>, Term> formula)
    {
        var variables = Enumerable.Range(0, dimension).Select(Term.Variable).ToArray();
        var slots = variables.ToDictionary(variable => variable, variable => (int)variable.Number);
        var result = formula(new ValueList<Term>(variables))
            ?? throw new ArgumentException("The formula returned null.");
        var code = new List<Instruction>();

        // A sum of a million terms is a million deep, which recursion would not survive.
        var pending = new Stack<Term>([result]);
        while (pending.TryPeek(out var term))
        {
            if (slots.ContainsKey(term))
            {
                pending.Pop();
            }
            else if ((Unplaced(term.Left) ?? Unplaced(term.Right)) is { } operand)
            {
                pending.Push(operand);
            }
            else
            {
                Require.That(term.Operation != Operation.Variable, $"The formula uses a variable of another formula.");
                slots[term] = dimension + code.Count;
                code.Add(new(term.Operation, Slot(term.Left), Slot(term.Right), term.Number));
            }
        }

        return new(dimension, new([.. code]), slots[result]);

        Term? Unplaced(Term? term) => term is null || slots.ContainsKey(term) ? null : term;
        int Slot(Term? term) => term is null ? 0 : slots[term];
    }

    public double Value(Vec x)
    {
        var values = Forward(x);
        var value = values[Result];
        ArrayPool<double>.Shared.Return(values);
        return value;
    }

    /// <summary>The value of every slot.</summary>
    public double[] Values(Vec x)
    {
        var rented = Forward(x);
        var values = rented[..(Dimension + Code.Count)];
        ArrayPool<double>.Shared.Return(rented);
        return values;
    }

    public Evaluation Evaluate(Vec x)
    {
        var code = Code.Raw;
        var values = Forward(x);
        var adjoints = ArrayPool<Total>.Shared.Rent(Dimension + code.Length);
        Array.Clear(adjoints, 0, Dimension + code.Length);
        adjoints[Result] = new(1, 0);
        for (var i = code.Length - 1; i >= 0; i--)
        {
            var (operation, a, b, number) = code[i];
            var adjoint = adjoints[Dimension + i].Value;

            // An unused branch must not turn its infinite derivative into NaN.
            if (adjoint != 0 && operation != Operation.Constant)
            {
                var (byA, byB) = operation.Partials(values[a], values[b], number, values[Dimension + i]);
                adjoints[a] += adjoint * byA;
                adjoints[b] += adjoint * byB;
            }
        }

        var gradient = new double[Dimension];
        for (var i = 0; i < Dimension; i++)
        {
            gradient[i] = adjoints[i].Value;
        }

        var evaluation = new Evaluation(values[Result], Vec.Own(gradient));
        ArrayPool<double>.Shared.Return(values);
        ArrayPool<Total>.Shared.Return(adjoints);
        return evaluation;
    }

    /// <summary>The derivative of the result by every slot, from each instruction's own derivatives.</summary>
    public double[] Adjoints((double ByA, double ByB)[] slopes)
    {
        var adjoints = new double[Dimension + slopes.Length];
        adjoints[Result] = 1;
        for (var i = slopes.Length - 1; i >= 0; i--)
        {
            adjoints[Code[i].A] += Operations.Chain(adjoints[Dimension + i], slopes[i].ByA);
            adjoints[Code[i].B] += Operations.Chain(adjoints[Dimension + i], slopes[i].ByB);
        }

        return adjoints;
    }

    /// <summary>Runs the program over something other than numbers.</summary>
    public T Fold<T>(Func<int, T> variable, Func<Instruction, T, T, T> apply) => Slots(variable, apply)[Result];

    /// <summary>The same, giving every slot.</summary>
    public List<T> Slots<T>(Func<int, T> variable, Func<Instruction, T, T, T> apply)
    {
        var slots = Enumerable.Range(0, Dimension).Select(variable).ToList();
        foreach (var step in Code)
        {
            slots.Add(apply(step, slots[step.A], slots[step.B]));
        }

        return slots;
    }

    private double[] Forward(Vec x)
    {
        var code = Code.Raw;
        var values = ArrayPool<double>.Shared.Rent(Dimension + code.Length);
        x.Span.CopyTo(values);
        for (var i = 0; i < code.Length; i++)
        {
            var (operation, a, b, number) = code[i];
            values[Dimension + i] = operation.Value(values[a], values[b], number);
        }

        return values;
    }

    internal readonly record struct Instruction(Operation Operation, int A, int B, double Number)
    {
        /// <summary>Whether this is an even function of A that rises smoothly from 0.</summary>
        public bool IsEven => Operation switch
        {
            Operation.Square or Operation.Cosh => true,
            Operation.Multiply => A == B,
            _ => Operation == Operation.Pow && Number > 0 && double.IsEvenInteger(Number),
        };

        /// <summary>Whether this is a function of A that starts level at 0 and rises from there.</summary>
        public bool IsPower => IsEven || (Operation == Operation.Pow && Number > 1);
    }

    /// <summary>
    /// A sum that keeps its rounding errors, so that the order of a formula's terms does not change the gradient's last
    /// bit. That bit decides whether a step lands on 0.
    /// </summary>
    private readonly record struct Total(double Rounded, double Error)
    {
        public double Value => Rounded + Error;

        public static Total operator +(Total total, double term)
        {
            var sum = total.Rounded + term;
            var taken = sum - total.Rounded;
            var lost = total.Rounded - (sum - taken) + (term - taken);
            return new(sum, total.Error + lost);
        }
    }
}
