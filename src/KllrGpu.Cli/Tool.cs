using System.CommandLine;
using System.CommandLine.Help;
using KllrGpu.Cli.Commands;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli;

/// <summary>Runs one command line, and turns every way of failing into a message and an exit code.</summary>
internal static class Tool
{
    public const int Failed = 1;
    public const int BadUsage = 2;
    public const int Interrupted = 130;

    private static readonly string[] Example =
    [
        "kllr columns tests/data/simulated.csv",
        "kllr fit tests/data/simulated.csv --x x --y y1 y2 --width 0.1 --plot figures",
    ];

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            int code = Dispatch(args, terminal, cancellation);
            terminal.Output.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("interrupted");
            return Interrupted;
        }
        catch (Exception error)
        {
            terminal.Say("error: " + error switch
            {
                OptionException { Option: { } option } => $"{Flag.For(option)}: {error.Message}",
                KllrException or IOException or UnauthorizedAccessException => error.Message,
                OutOfMemoryException => "Out of memory. Give --memory a size that this machine can spare.",
                _ => $"{error.Message} This is a fault in kllr ({error.GetType().Name}). Please report it.",
            });
            return error is OptionException ? BadUsage : Failed;
        }
    }

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        ToolCommand[] commands =
        [
            new FitCommand(), new PlotCommand(), new ResidualsCommand(), new SummarizeCommand(), new MergeCommand(),
            new ColumnsCommand(), new DemoCommand(), new SimulateCommand(), new DevicesCommand(),
        ];
        var root = new Command(
            "kllr", "Kernel-Localized Linear Regression: how a relation's mean, slope and scatter run with a scale.")
        {
            // The usual aliases include /h, which is also the path of an HDF5 dataset.
            new HelpOption("--help", "-h"),
            new VersionOption(),
        };
        foreach (ToolCommand command in commands)
        {
            root.Add(command);
        }

        // An argument such as @file or -xy is a name here, and nothing to expand.
        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Action is { ClearsParseErrors: true })
        {
            parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Output });
            if (parsed.Action is HelpAction)
            {
                string[] example = (parsed.CommandResult.Command as ToolCommand)?.Example ?? Example;
                terminal.Output.WriteLine($"Example, in a checkout:\n  {string.Join("\n  ", example)}");
            }

            return 0;
        }

        if (parsed.CommandResult.Command is not ToolCommand chosen)
        {
            throw new OptionException(
                null,
                $"'{args[0]}' is no command. The commands are {string.Join(", ", commands.Select(c => c.Name))}.");
        }

        return chosen.Run(new Arguments(parsed), terminal, cancellation);
    }
}
