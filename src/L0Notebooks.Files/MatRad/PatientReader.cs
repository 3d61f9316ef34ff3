using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads a patient from <c>ct</c> and <c>cst</c>, and what the other variables say of its dose.</summary>
internal sealed class PatientReader(Dictionary<string, MatValue> variables, MatRadOptions options)
{
    private readonly Remarks remarks = new(options.Nominal);

    private Node Pln => Part("pln");

    private Node Dij => Part("dij");

    private Node Stf => Part("stf");

    public Referral Read(CancellationToken token)
    {
        string[] needed = ["ct", "cst"];
        var missing = Array.FindAll(needed, name => !Part(name).Exists);
        Input.Check(
            missing is [], $"{string.Join(" and ", missing)} cannot be found. Computing dose needs ct and cst.");
        var radiation = PlnReader.Radiation(Pln, Stf, new(nominal: false));
        Input.Check(radiation == ProtonCase.Protons, $"the plan is for {radiation}, and only protons are computed.");
        var ct = CtReader.Read(Part("ct"), Dij["ctGrid"], remarks);
        var structures = CstReader.Read(Part("cst"), new(ct.Grid, ct.Grid, []), new(remarks, options), remarks, token);
        PlnReader.CheckOptions(Pln["propOpt"], remarks);
        var steering = new SteeringReader(Pln, Stf, remarks);
        var uncertainty = ScenarioModel.Uncertainty(Pln["multScen"]);
        var beams = OwnSettings.Apply(steering.Beams(), Pln[OwnSettings.Field]);
        var settings = steering.OnGrid(beams with { Uncertainty = uncertainty ?? new() }, Dij["doseGrid"], ct.Grid);
        var bounds = Bounds(settings);
        var patient = WithCourse(new(ct, structures));
        var hasScenarios = Dij["numOfScenarios"].NumberOr(1) > 1 || !ScenarioModel.IsNominal(Pln["multScen"]);
        var weights = Pln["multScen"]["scenProb"] is { Exists: true } given ? Vec.Own(given.Numbers) : [];
        var machines = Stf.Items.Append(Pln).Select(part => part["machine"].TextOrNull);
        return new(patient with { Warnings = [.. remarks.Warnings] }, settings)
        {
            Machine = machines.OfType<string>().FirstOrDefault(),
            WeightBounds = bounds,
            UnknownScenarios = uncertainty is null && hasScenarios
                ? "the workspace's scenarios are not those of 'wcScen' in pln.multScen, and no protocol gives others"
                : null,
            HasFractions = Pln.Exists,
            HadDose = Dij.Exists,
            Halo = Pln[OwnSettings.Field]["halo"].IsSet,
            HasOtherTable = Differs(Part("ct")["hlut"], settings.StoppingPowers.Table),
            Probabilities = weights.Count == uncertainty?.Errors.Length ? weights : null,
        };
    }

    private static bool Differs(Node stored, Curve table) =>
        stored is { Exists: true, Value: MatNumbers own } && !own.Real.SequenceEqual([.. table.Xs, .. table.Ys]);

    private Node Part(string name) => new(name, variables.GetValueOrDefault(name));

    private Patient WithCourse(Patient patient)
    {
        if (!Pln.Exists)
        {
            return patient;
        }

        var rbe = new RbeReader(Dij, Pln, remarks).Read();
        return patient with { Fractions = PlnReader.Fractions(Pln), Rbe = rbe.Value, RbeSource = rbe.Source };
    }

    private Bounds? Bounds(DoseSettings settings)
    {
        var spots = settings.Fields?.Sum(field => field.Pencils.Count()) ?? 1;
        var workspaceAsks = Pln["propOpt"]["boundMU"].IsSet;
        var read = new MuBounds(Dij, layout: null, spots).Read(workspaceAsks, options.BoundMu, remarks);
        return read.Equals(L0Notebooks.Bounds.NonNegative) ? null : read;
    }
}
