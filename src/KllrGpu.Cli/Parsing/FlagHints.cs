using System.CommandLine;

namespace KllrGpu.Cli.Parsing;

/// <summary>Points from an option that a command lacks to the one that does the job.</summary>
internal static class FlagHints
{
    /// <summary>
    /// What the Python package kllr and other tools call each flag, as <see cref="Spelling.Bare"/> names. Of several
    /// flags with one such name, the first that the command has is offered.
    /// </summary>
    private static readonly (string Flag, string Names)[] OtherNames =
    [
        ("--x", "xcol xcolumn scale regressor regressors"),
        ("--y", "ycol ycolumn response responses"),
        ("--y-err", "e err error errors yerrs yerror yerrors sigmay dy"),
        ("--kernel", "k kerneltype"),
        ("--width", "w l kernelwidth bandwidth bw smoothing sweep"),
        ("--bins", "n nbin nbins points npoints"),
        ("--range", "r xrange xlim xmin xmax"),
        ("--moments", "m returnmoments skewness kurtosis computeskewness computekurtosis"),
        ("--clip", "sigma sigmaclip outliers"),
        ("--bootstrap", "b nbootstrap nbootstraps nboot"),
        ("--seed", "s randomseed randomstate"),
        ("--percentiles", "quantiles ci confidence"),
        ("--method", "fastcalc"),
        ("--backend", "gpu cuda opencl cpu"),
        ("--threads", "j t jobs njobs nthreads cores ncores nproc workers"),
        ("--split", "by group groupby splitlabel splitby"),
        ("--split-bins", "nsplit nsplits"),
        ("--where", "filter cut select query mask"),
        ("--table", "hdu ext extension key dataset"),
        ("--missing", "na nan null navalues sentinel"),
        ("--histogram-bins", "pdfbins"),
        ("--histogram-range", "pdfrange"),
        ("--rows", "n nrows size"),
        ("--out", "o output outfile save"),
        ("--plot", "o p out output outdir save savefig fig figure figures"),
        ("--plot-format", "format png svg pdf"),
        ("--label", "xlabel ylabel"),
        ("--log10", "xlog ylog logx logy"),
        ("--limits", "ylim yrange xlim"),
        ("--size", "figsize figuresize"),
        ("--colors", "color colour colours cmap"),
        ("--hide-legend", "legend nolegend"),
        ("--quiet", "q silent"),
    ];

    /// <summary>Names for which no flag will do, and what to do instead.</summary>
    private static readonly (string Advice, string Names)[] WithoutFlag =
    [
        ("Name the files straight after the command.", "f i in input file data df catalog"),
        ("Errors in x are not corrected for. Those of the responses go in --y-err.", "xerr xerror xerrors"),
        ("Progress is shown unless --quiet is given.", "v verbose progress"),
    ];

    /// <summary>The command's flag that was most likely meant, or null.</summary>
    public static string? Meant(string typed, Command command) =>
        Known(typed, command) ?? Spelling.Nearest(typed, FlagsOf(command));

    /// <summary>A sentence for an unknown option, or null if nothing comes to mind.</summary>
    public static string? For(string typed, Command command)
    {
        if (Known(typed, command) is { } known)
        {
            return $"Did you mean {known}?";
        }

        if (Named(WithoutFlag, typed).FirstOrDefault() is { } advice)
        {
            return advice;
        }

        string[] owners =
        [
            .. from other in command.Parents.OfType<Command>().SelectMany(root => root.Subcommands)
               where FlagsOf(other).Contains(typed.Split('=')[0])
               select $"'kllr {other.Name}'",
        ];
        return owners.Length > 0 ? $"It belongs to {string.Join(" and ", owners.Take(2))}."
            : Meant(typed, command) is { } near ? $"Did you mean {near}?"
            : null;
    }

    private static string? Known(string typed, Command command)
    {
        string[] flags = FlagsOf(command);
        return Array.Find(flags, flag => Spelling.Bare(flag) == Spelling.Bare(typed))
            ?? Named(OtherNames, typed).FirstOrDefault(flags.Contains);
    }

    private static IEnumerable<string> Named((string Answer, string Names)[] table, string typed) =>
        table.Where(row => row.Names.Split(' ').Contains(Spelling.Bare(typed))).Select(row => row.Answer);

    private static string[] FlagsOf(Command command) => [.. command.Options.Select(option => option.Name), "--help"];
}
