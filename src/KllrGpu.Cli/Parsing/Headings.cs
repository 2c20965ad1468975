namespace KllrGpu.Cli.Parsing;

/// <summary>The headings under which the help lists options.</summary>
internal static class Headings
{
    public const string Columns = "Columns";
    public const string Rows = "Rows";
    public const string Kernel = "Kernel";
    public const string Grid = "Grid";
    public const string Quantities = "More quantities";
    public const string Bands = "Bands";
    public const string Subsets = "Subsets";
    public const string Output = "Output";
    public const string Figures = "Figures";
    public const string FigureTexts = "Text in figures";
    public const string Running = "Hardware and long runs";

    /// <summary>What every fit needs comes first, and what few need last.</summary>
    public static readonly string[] Order =
        [Columns, Rows, Kernel, Grid, Output, Figures, FigureTexts, Bands, Quantities, Subsets, Running];
}
