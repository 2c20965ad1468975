using System.CommandLine;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Commands;

/// <summary>A command of the tool.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description, params string[] example)
        : base(name, description) => Example = example;

    /// <summary>Command lines that work one after another in a fresh checkout, shown with the help.</summary>
    public string[] Example { get; }

    /// <summary>Returns the exit code.</summary>
    public abstract int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation);

    protected void AddAll(params Option[] options) => Array.ForEach(options, Add);
}
