using System.CommandLine;
using KllrGpu.Plots;

namespace KllrGpu.Cli.Parsing;

/// <summary>
/// An option whose values are kept as text. <see cref="Arguments"/> converts them, since System.CommandLine would do
/// so by the user's locale.
/// </summary>
internal sealed class Flag : Option<string[]>
{
    /// <summary>As the most values: any number.</summary>
    public const int Many = 100_000;

    public Flag(string name, string values, string description, int least = 1, int most = 1)
        : base(name)
    {
        (HelpName, Description, Least, Most) = (values, description, least, most);

        // Counts are checked in Arguments, whose messages say what was expected.
        Arity = new ArgumentArity(0, Many);
        AllowMultipleArgumentsPerToken = most > 1;
    }

    public int Least { get; }

    public int Most { get; }

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>The flag for a property of the library's options.</summary>
    public static string For(string property) => property switch
    {
        ['-', ..] => property,
        nameof(AnalysisOptions.Residuals) => "--histogram-bins or --histogram-range",
        nameof(FigureOptions.ResponseLimits) or nameof(FigureOptions.ScaleLimits) => "--limits",
        _ => "--" + OptionTable.KeywordOf(property).Replace('_', '-'),
    };
}
