using L0Notebooks.Fuzz;

namespace L0Notebooks.Tests.Files;

public class MutationProperties
{
    private const int Rounds = 600;

    [Theory]
    [InlineData("mat", "workspace.mat")]
    [InlineData("mat", "workspace-compressed.mat")]
    [InlineData("mat", "workspace-objects.mat")]
    [InlineData("npy", "matrix-c-f8.npy")]
    [InlineData("npy", "matrix-csr.npz")]
    [InlineData("mtx", "matrix-coordinate.mtx")]
    [InlineData("table", "table-semicolons.csv")]
    [InlineData("table", "table.xlsx")]
    [InlineData("json", "goals.json")]
    [InlineData("json", "model-1.json")]
    public void A_damaged_file_is_read_or_refused_with_a_cause(string parser, string sample) =>
        Survives(parser, File.ReadAllBytes(TempFolder.Stored(sample)));

    internal static void Survives(string parser, byte[] whole)
    {
        var random = new Random(1);
        for (var round = 0; round < Rounds; round++)
        {
            var changes = round % 5;
            var bytes = changes == 0 ? Truncated(whole, random) : Changed(whole, changes, random);
            Assert.Null(Record.Exception(() => Parsers.Run(parser, bytes)));
        }
    }

    private static byte[] Truncated(byte[] whole, Random random) => whole[..random.Next(1, whole.Length)];

    private static byte[] Changed(byte[] whole, int changes, Random random)
    {
        byte[] bytes = [.. whole];
        for (var change = 0; change < changes; change++)
        {
            var place = random.Next(bytes.Length);

            // A byte from elsewhere in the file is more likely to get past the first checks.
            var borrows = random.Next(3) == 0;
            bytes[place] = borrows ? whole[random.Next(whole.Length)] : (byte)random.Next(256);
        }

        return bytes;
    }
}
