using L0Notebooks.Files;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Files;

public sealed class MatrixTests : IDisposable
{
    private readonly TempFolder scratch = new();

    public static TheoryData<string> Saved =>
        [.. Directory.GetFiles(TempFolder.Stored(""), "matrix-*").Select(path => Path.GetFileName(path))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Saved))]
    public void Every_container_gives_the_same_matrix(string name) =>
        Assert.Equal([1, 0, 3, 0, 5, 120], MatrixFile.Load(TempFolder.Stored(name)).ToMatrix().ToRowMajorArray());

    [Theory]
    [InlineData("coordinate real symmetric\n% note\n\n2 2 2\n1 1 4\n2 1 5\n", 4, 5, 5, 0)]
    [InlineData("coordinate pattern general\r\n2 2 3\r\n2 2\r\n1\t2\r\n2 2", 0, 1, 0, 2)]
    [InlineData("array integer skew-symmetric\n2 2\n3\n", 0, -3, 3, 0)]
    public void Matrix_Market_forms(string body, params int[] expected) =>
        Assert.Equal(expected.Select(v => (double)v), LoadMatrixMarket(body).ToMatrix().ToRowMajorArray());

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 1", "complex")]
    [InlineData("coordinate real general\n2 2 1\n3 1 1", "line 3")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1", "truncated")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1", "more than the 1")]
    [InlineData("coordinate real general\n2 2 1\n2 1 NaN", "row 1, column 0")]
    [InlineData("coordinate real general\n400000000 400000000 1\n1 1 1", "too large")]
    [InlineData("array real general\n40000 40000\n1", "declares")]
    public void Faulty_Matrix_Market_is_refused(string body, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => LoadMatrixMarket(body)).Cause);

    [Fact]
    public void A_plain_matrix_takes_its_structures_from_JSON()
    {
        var goals = scratch.Write("goals.json", "\ufeff" + """
            { // Comments are allowed.
              "fractions": 2,
              "structures": [{
                "name": "T", "kind": "target", "voxels": [0, 1],
                "goals": [{ "type": "SquaredDeviation", "dose": 10, "penalty": 4 }, { "type": "MinMaxDose", "max": 12 }]
              }],
              "spots": [
                { "beam": 1, "energy": 100 },
                { "beam": 1, "energy": 100 },
                { "beam": 2, "energy": 90, "gantryAngle": 90 }
              ]
            }
            """);
        var protonCase = CaseFile.Load(TempFolder.Stored("matrix-csr.npz"), goals);
        Assert.Equal([new SquaredDeviation(10, 4), new MinMaxDose(max: 12)], protonCase.Structure("T").Goals);
        Near.Equal(4 * 16 / 2.0, new Plan(protonCase, [1, 1, 0]).Objective);

        var more = scratch.Write("more.json", """
            { "structures": [{ "name": "T", "addGoals": [{ "type": "eud", "dose": 1, "exponent": 2 }] }] }
            """);
        var added = protonCase.WithObjectives(more);
        Assert.Equal([.. protonCase.Structure("T").Goals, new Eud(1, 2)], added.Structure("T").Goals);
    }

    [Theory]
    [InlineData("""{ "structurs": [] }""", "The nearest is 'structures'")]
    [InlineData("""{ "rbe": 1, "rbe": 2 }""", "2 times")]
    [InlineData("""{ "rbe": "high" }""", "rbe should be a number")]
    [InlineData("{\n\"rbe\" 1 }", "line 2")]
    [InlineData("""{ "structures": [{ "name": "T", "voxels": [2] }] }""", "voxel 2")]
    [InlineData("""{ "structures": [{ "name": "T", "goals": [] }] }""", "needs voxels")]
    [InlineData(
        """{ "structures": [{ "name": "T", "voxels": [0], "goals": [{ "type": "MaxDHV", "dose": 1 }] }] }""",
        "The nearest is 'MaxDVH'")]
    [InlineData(
        """
        { "structures": [{ "name": "T", "voxels": [0], "goals": [{ "type": "MeanDose", "dose": 1, "volume": 5 }] }] }
        """,
        "volume' is not a known key")]
    public void Faulty_JSON_is_refused(string json, string cause)
    {
        var goals = scratch.Write("goals.json", json);
        var refusal = Assert.Throws<InputException>(() => CaseFile.Load(TempFolder.Stored("matrix-u1.npy"), goals));
        Assert.Contains(cause, refusal.Cause);
    }

    private LinearMap LoadMatrixMarket(string body) =>
        MatrixFile.Load(scratch.Write("a.mtx", $"%%MatrixMarket matrix {body}"));
}
