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
        var patient = WithCourse(new(ct, structures) { GivenPowers = GivenPowers(ct) });
        var aimed = new Isocentres(patient).InWorld(beams, Pln, Stf, remarks);

        // A workspace with a dose of its own is computed again to be compared with that, and so on the same voxels.
        var sampling = Dij.Exists ? DoseSampling.Grid : DoseSampling.Volumes;
        var asked = aimed with { Uncertainty = uncertainty ?? new(), Sampling = sampling };
        var settings = steering.OnGrid(asked, Dij["doseGrid"], ct.Grid);
        var bounds = Bounds(settings);
        var countsAir = CountsAir();
        var halo = steering.AsksForHalo() ?? Pln[OwnSettings.Field]["halo"].IsSet;
        var hasScenarios = Dij["numOfScenarios"].PositiveOrNull > 1 || !ScenarioModel.IsNominal(Pln["multScen"]);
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
            AsksForBounds = options.BoundMu || Pln["propOpt"]["boundMU"].IsSet,
            Halo = halo,
            CountsAir = countsAir,
            HasOtherCube = patient.GivenPowers is null && Differs(CtReader.Powers(Part("ct"), ct), ct, settings),
            HasOtherTable = patient.GivenPowers is null && Differs(Part("ct")["hlut"], settings.StoppingPowers.Table),
            Probabilities = weights.Count == uncertainty?.Errors.Length ? weights : null,
        };
    }

    private static bool Differs(Node stored, Curve table) =>
        stored is { Exists: true, Value: MatNumbers own } && !own.Real.SequenceEqual([.. table.Xs, .. table.Ys]);

    private static bool Differs(Vec? powers, CtImage ct, DoseSettings settings)
    {
        const double NotablePower = 0.05;
        var gaps = powers?.Zip(ct.Hounsfield, (own, value) => Math.Abs(own - settings.StoppingPowers.At(value)));
        return gaps?.Max() > NotablePower;
    }

    private Node Part(string name) => new(name, variables.GetValueOrDefault(name));

    private bool CountsAir()
    {
        var isOld = Stf.Exists && Isocentres.IsOfVersion2(Pln, Stf);
        var asked = Pln["propDoseCalc"]["airOffsetCorrection"];
        if (isOld && !asked.Exists)
        {
            remarks.Warn($"As in matRad 2, which these spots come from, the air before the skin does not slow them.");
        }

        return asked.Exists ? asked.IsSet : !isOld;
    }

    private Vec? GivenPowers(CtImage ct)
    {
        if (!Pln["propDoseCalc"]["useGivenEqDensityCube"].IsSet)
        {
            return null;
        }

        var cube = Part("ct")["cube"];
        if (!cube.Exists)
        {
            remarks.Warn($"pln.propDoseCalc.useGivenEqDensityCube is set, but there is no ct.cube, so cubeHU is used.");
            return null;
        }

        return CtReader.Powers(Part("ct"), ct) ?? throw cube.Wrong("a stopping power of 0 or more for each CT voxel");
    }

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
        var stored = new MuBounds(Dij, layout: null, spots);
        var read = stored.LimitAnything ? stored.Read(workspaceAsks, options.BoundMu, remarks) : null;
        return read is null || read.Equals(L0Notebooks.Bounds.NonNegative) ? null : read;
    }
}
