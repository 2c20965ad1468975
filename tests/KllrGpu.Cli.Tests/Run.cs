using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using KllrGpu.Cli.Output;

namespace KllrGpu.Cli.Tests;

/// <summary>One run of the tool.</summary>
internal sealed partial record Run(int Code, string Output, string Error)
{
    public static string Simulated => Repository.Data("simulated.csv");

    /// <summary>The fields of each row of the CSV, after its header.</summary>
    public string[][] Rows => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    /// <summary>Runs a command line in this process. Single quotes group words, and $ is the simulated catalog.</summary>
    public static Run Of(string line, bool onScreen = false)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new();
        var terminal = new Terminal(output, error) { OutputIsScreen = onScreen, ErrorIsScreen = onScreen };
        int code = Tool.Run(Split(line), terminal, TestContext.Current.CancellationToken);
        return new Run(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts a command line in a process of its own.</summary>
    public static Process Start(string line, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. Split(line)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        return Process.Start(start)!;
    }

    public static Run Finish(Process process)
    {
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Run(process.ExitCode, output, error.Result);
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public Run Succeeded()
    {
        Assert.True(Code == 0, Error);
        return this;
    }

    private static string[] Split(string line) =>
        [.. Word().Matches(line).Select(word => word.Value == "$" ? Simulated : word.Value.Trim('\''))];

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();
}
