namespace L0Notebooks.Numerics;

/// <summary>A random generator's state as a value: its seed, and how many numbers have been drawn.</summary>
internal readonly record struct RandomState(int Seed, long Drawn = 0);

/// <summary>A generator that knows its <see cref="RandomState"/>, and can be rebuilt from one.</summary>
internal sealed class Generator
{
    private readonly Random random;

    public Generator(RandomState state)
    {
        random = new(state.Seed);
        State = state;
        for (var i = 0L; i < state.Drawn; i++)
        {
            random.Next();
        }
    }

    public RandomState State { get; private set; }

    /// <summary>A number from [0, 1).</summary>
    public double Uniform()
    {
        State = State with { Drawn = State.Drawn + 1 };
        return random.NextDouble();
    }

    /// <summary>A number from the exponential distribution with mean 1.</summary>
    public double Exponential() => -Math.Log(1 - Uniform());

    /// <summary>The start of an independent stream.</summary>
    public RandomState Split()
    {
        State = State with { Drawn = State.Drawn + 1 };
        return new(random.Next());
    }
}
