using L0Notebooks.Plots;

namespace L0Notebooks.Interactive;

/// <summary>How a point looks in a notebook when it has a cell, or a fact, to itself.</summary>
internal static class VecDisplays
{
    /// <summary>A short vector in a line, and a long one as a table of the coordinates that are not zero.</summary>
    public static Html Whole(Vec x)
    {
        var used = VecText.InUse(x);
        if (x.Count <= VecText.MostPrinted || used.Length == 0)
        {
            return Html.Text(x);
        }

        var table = Show.Rows(used, ("index", entry => entry.Index), ("value", entry => entry.Item));
        return Html.Element("div", $"{used.Length} of {x.Count} in use") + table;
    }
}
