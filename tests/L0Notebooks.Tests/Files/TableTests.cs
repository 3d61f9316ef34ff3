using System.Globalization;
using System.Text;
using L0Notebooks.Files;

namespace L0Notebooks.Tests.Files;

public sealed class TableTests : IDisposable
{
    private const string Clean = "Größe,kind,y\n1.5,a,10\n-2,b,1234.5\n0.25,c,3\n4,a,7\n";

    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("Größe;kind;y\r\n1,5;a;10\r\n-2;b;1.234,5\r\n0,25;c;3\r\n4;a;7")]
    [InlineData("sep=;\nGröße;kind;y\n1.5;a;10\n-2;b;1234.5\n0.25;c;3\n4;a;7")]
    [InlineData("Größe\tkind\tY\n1.5\ta\t10\n−2\tb\t1,234.5\n2.5e-1\tc\t3\n4\ta\t7\n")]
    [InlineData("My data, 2026\n\n Größe , kind , y ,\n,,,\n1.5, a ,10,\n-2,\"b\",\"1,234.5\",\n\n.25,c,3,\n4,a,7,\n")]
    [InlineData("""
        "","Größe","kind","y"
        "1",1.5,"a",10
        "2",-2,"b",1234.5
        "3",0.25,"c",3
        "4",4,"a",7

        """)]
    [InlineData("""
        "Größe" "kind" "y"
        "1" 1.5 "a" 10
        "2" -2 "b" 1234.5
        "3" 0.25 "c" 3
        "4" 4 "a" 7

        """)]
    public void A_table_reads_the_same_however_it_is_laid_out(string text) => IsClean(Load(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void A_table_reads_the_same_in_any_encoding_and_locale(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var preamble = marked ? encoding.GetPreamble() : [];
        var path = scratch.Write("t.csv", [.. preamble, .. encoding.GetBytes(Clean)]);
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };
        var data = DataFile.Load(path, "y");
        CultureInfo.CurrentCulture = before;
        IsClean(data);
        var warns = data.Warnings.Any(warning => warning.Contains("Windows-1252", StringComparison.Ordinal));
        Assert.Equal(name == "iso-8859-1", warns);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(',')]
    public void A_workbook_reads_like_its_text(char? mark) =>
        IsClean(DataFile.Load(TempFolder.Stored("table.xlsx"), "y", new() { DecimalMark = mark }));

    [Theory]
    [InlineData("x\n1,5\n-2,25\n")]
    [InlineData("# x z\n1.5 7\n-2.25 8\n")]
    [InlineData("# x,z\n1.5,7\n-2.25,8\n")]
    public void One_column_of_decimal_commas_and_NumPys_header_read_with_a_response_of_classes(string text)
    {
        var regression = DataFile.Load(scratch.Write("x.txt", text), scratch.Write("y.txt", "y\nyes\nno\n")).Regression;
        Assert.Equal([1.5, -2.25, 1, 0], [.. regression.X.ToMatrix().Column(0), .. regression.Y]);
    }

    [Theory]
    [InlineData("x,y\n1,2\n\nNA,3\n", "row 4, column 'x' has a missing value")]
    [InlineData("x,y\n1,2\n2,3\nabout 4,3\n", "row 4, column 'x' holds 'about 4'")]
    [InlineData("x,y\n1%,2\n2%,3\n", "holds '1%'")]
    [InlineData("x,y\n1,Inf\n2,3\n", "holds 'Inf'")]
    [InlineData("x;y\n1.234;2\n2.500;3\n", "--decimal")]
    [InlineData("x,y\n1,2\n1,2,3\n4,5\n", "line 3 has 3 cells")]
    [InlineData("x,x,y\n1,2,3\n", "2 columns are named 'x'")]
    [InlineData("x,yield\n1,2\n", "no column named 'y'")]
    [InlineData("x,y\n", "no data")]
    [InlineData("{\"x\": [1, 2], \"y\": [3, 4]}", "not a table")]
    [InlineData("x,y\n\"a,2\nb,3\nc,4", "line 2")]
    public void What_is_faulty_or_ambiguous_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(text)).Cause);

    [Fact]
    public void Options_drop_ignore_weigh_and_settle_the_decimal_mark()
    {
        var path = scratch.Write("t.csv", "id;x;w;y\n;1.234;2;yes\nq;;1;no\nr;2.500;3;no\n");
        var options = new DataOptions { DropMissing = true, Ignore = ["ID"], WeightColumn = "w", DecimalMark = ',' };
        var regression = DataFile.Load(path, "y", options).Regression;
        Assert.Equal([1234, 2500], regression.X.Times([1]));
        Assert.Equal(Family.Logistic, regression.Family);
        Assert.Equal((Vec.Of(1, 0), Vec.Of(2, 3)), (regression.Y, regression.Weights));
    }

    [Fact]
    public void Data_with_no_header_take_their_response_from_a_file()
    {
        var y = scratch.Write("y.txt", "7\nNA\n");
        var table = scratch.Write("x.csv", "1,0,3\n0,5,120\n");
        foreach (var data in new[] { table, TempFolder.Stored("matrix-c-f8.npy"), TempFolder.Stored("matrix-csc.npz") })
        {
            var regression = DataFile.Load(data, y, new() { DropMissing = true }).Regression;
            Assert.Equal([1, 0, 3, 7], [.. regression.X.ToMatrix().Row(0), .. regression.Y]);
            Assert.Contains("row 2 of the response", Assert.Throws<InputException>(() => DataFile.Load(data, y)).Cause);
        }
    }

    [Fact]
    public void A_model_finds_its_columns_by_name_in_new_rows()
    {
        var model = Load(Clean).Regression.Path(3).Last();
        Near.Equal([3, 1234.5], DataFile.Predict(model, scratch.Write("new.csv", "kind,größe\nc,0.25\nb,-2\n")));
        var unseen = scratch.Write("new.csv", "kind,größe\na,1\nB,-2\n");
        Assert.Contains("'B', a level", Assert.Throws<InputException>(() => DataFile.Predict(model, unseen)).Cause);
    }

    private static void IsClean(DataFile data)
    {
        Assert.Equal(["Größe", "kind=b", "kind=c"], data.Regression.Names!);
        Assert.Equal([1.5, -2, 0.25, 4, 0, 1, 0, 0, 0, 0, 1, 0], data.Regression.X.ToMatrix().ToColumnMajorArray());
        Assert.Equal([10, 1234.5, 3, 7], data.Regression.Y);
    }

    private DataFile Load(string text) => DataFile.Load(scratch.Write("t.csv", text), "y");
}
