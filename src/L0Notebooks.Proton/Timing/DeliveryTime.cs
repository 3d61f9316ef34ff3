namespace L0Notebooks.Proton;

/// <summary>The seconds that one fraction takes to deliver, with no time to move the couch or a shifter.</summary>
/// <param name="SwitchesUp">The switches to a higher energy.</param>
/// <param name="SwitchesDown">The switches to a lower energy.</param>
/// <param name="Switching">The seconds spent on those switches.</param>
/// <param name="Scanning">The seconds spent moving between spots.</param>
/// <param name="BeamOn">The seconds with the beam on.</param>
public sealed record DeliveryTime(int SwitchesUp, int SwitchesDown, double Switching, double Scanning, double BeamOn)
{
    /// <summary>The seconds spent waiting for a further spill within a layer.</summary>
    public double Refilling { get; internal init; }

    /// <summary>
    /// The seconds spent waiting for the gantry once the energy is ready. They count in a dynamic arc, and between
    /// fixed beams if the machine <see cref="Machine.CountsGantryTravel"/>.
    /// </summary>
    public double Turning { get; internal init; }

    /// <summary>The whole time in seconds.</summary>
    public double Seconds => Switching + Scanning + BeamOn + Refilling + Turning;
}

/// <summary>A layer in the course of a delivery. It is centred on its gantry angle.</summary>
/// <param name="Layer">The layer.</param>
/// <param name="Start">The seconds from the start of the delivery to its own.</param>
/// <param name="Seconds">How long it takes.</param>
/// <param name="Speed">The gantry's speed meanwhile in °/s, which is negative counterclockwise.</param>
public sealed record TimedLayer(Layer Layer, double Start, double Seconds, double Speed);
