namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>Tells a row of units from a row of data with text in it, which must be reported and not skipped.</summary>
internal static class Units
{
    private static readonly HashSet<string> Words = new(
        ("m cm mm km um µm μm nm aa angstrom au pc kpc mpc gpc ckpc cmpc pkpc pmpc ly h s sec ms min d day days yr "
        + "myr gyr hz khz mhz ghz g kg msun msol sun sol solar solmass lsun sollum rsun solrad k ev kev mev gev erg j "
        + "w jy mjy ujy µjy μjy njy mag abmag mmag dex log deg degree degrees rad sr arcmin arcsec mas pix pixel ct "
        + "count counts nanomaggies unitless dimensionless e").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether no cell is a number, and most of those with text are units.</summary>
    public static bool AreIn(SampleCell[] cells) =>
        !Array.Exists(cells, cell => cell.IsNumber)
        && 2 * cells.Count(cell => cell.IsText && IsUnit(cell.Text)) > cells.Count(cell => cell.IsText);

    /// <summary>A cell's unit without the brackets around it, or null if it has none.</summary>
    public static string? In(SampleCell cell) =>
        !cell.IsText ? null : cell.Text is ['[', .. var inner, ']'] ? inner : cell.Text;

    private static bool IsUnit(string text)
    {
        string[] words = string.Concat(text.Select(letter => char.IsLetter(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

        // "2.5 kpc" is a value, whereas "1e10 Msun" and "10^10 Msun" are units.
        bool amount = (char.IsAsciiDigit(text[0]) || text[0] is '-' or '<' or '>')
            && text is not (['1', 'e' or 'E', ..] or ['1', '0', '^' or '*' or '+' or '-', ..]);
        bool bracketed = text is ['[', .., ']'] or ['(', .., ')'];
        return text is "%" || (words.Length > 0 && !amount && (bracketed || words.All(Words.Contains)));
    }
}
