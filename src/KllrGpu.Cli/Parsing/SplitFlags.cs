using System.CommandLine;

namespace KllrGpu.Cli.Parsing;

/// <summary>The flags that make a <see cref="Split"/>.</summary>
internal sealed class SplitFlags
{
    private readonly Flag _split = new("--split", "COL", "Fit subsets: by default, one for each distinct value.");
    private readonly Flag _bins = new("--split-bins", "N", "Split into N subsets of equal counts.");
    private readonly Flag _edges = new("--split-edges", "E...", "Split at these edges.", 1, Flag.Many);
    private readonly Flag _mode = new(
        "--split-mode", "data|residuals", "Split on the column (the default), or on its residuals from its own fit.");

    public Option[] All => [_split, _bins, _edges, _mode];

    public Split? Read(Arguments arguments)
    {
        if (arguments.Text(_split) is not { } column)
        {
            return All.FirstOrDefault(arguments.Has) is { } stray
                ? throw new OptionException(stray.Name, $"Name the column to split on, with {_split.Name}.")
                : null;
        }

        return new Split(column)
        {
            Bins = arguments.Count(_bins),
            Edges = arguments.Numbers(_edges),
            Mode = arguments.Choice<SplitMode>(_mode),
        };
    }
}
