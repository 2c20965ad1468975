using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using KllrGpu.Cli.Output;

namespace KllrGpu.Cli.Tests;

/// <summary>One run of the tool.</summary>
internal sealed partial record Run(int Code, string Output, string Error)
{
    public static string Simulated => Repository.Data("simulated.csv");

    public string[][] Rows => RowsOf(Output);

    /// <summary>The fields of each row of a CSV text, after its header.</summary>
    public static string[][] RowsOf(string csv) =>
        [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    /// <summary>Runs a command line in this process. Single quotes group words, and $ is the sample catalog.</summary>
    public static Run Of(string line, bool onScreen = false)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new();
        var terminal = new Terminal(output, error) { OutputIsScreen = onScreen, ErrorIsScreen = onScreen };
        int code = Tool.Run(Split(line), terminal, TestContext.Current.CancellationToken);
        return new Run(code, output.ToString(), error.ToString());
    }

    /// <summary>Starts a command line in a process of its own.</summary>
    public static Process Start(string line, params (string Name, string Value)[] environment) =>
        Launch([], line, environment);

    /// <summary>The same, through a command that runs the rest of its arguments.</summary>
    public static Process Launch(string[] launcher, string line, params (string Name, string Value)[] environment)
    {
        string[] command = [.. launcher, "dotnet", typeof(Tool).Assembly.Location, .. Split(line)];
        var start = new ProcessStartInfo(command[0], command[1..])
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
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail("The tool hangs.");
        }

        return new Run(process.ExitCode, output.Result, error.Result);
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A figure without the identifiers that Skia numbers on through the life of a process.</summary>
    public static string ReadSvg(string path) => ClipId().Replace(File.ReadAllText(path), "");

    /// <summary>Checks that two CSV results agree, in values and bands, within the documented tolerance.</summary>
    public static void AssertSameResult(string want, string got)
    {
        string[][] wanted = RowsOf(want), rows = RowsOf(got);
        Assert.NotEmpty(wanted);
        Assert.Equal(wanted.Length, rows.Length);
        foreach (var (a, b) in wanted.Zip(rows))
        {
            double tolerance = a[3] is "skewness" or "kurtosis" ? 1e-6 : 1e-8;
            Assert.Equal([a[0], .. a[3..6], a[10]], [b[0], .. b[3..6], b[10]]);
            Assert.Equal(
                a[1..3].Concat(a[6..10]).Select(Number), b[1..3].Concat(b[6..10]).Select(Number),
                (x, y) => x.Equals(y) || Math.Abs(x - y) <= tolerance * Math.Max(Math.Abs(x), 0.01));
        }
    }

    public Run Succeeded()
    {
        Assert.True(Code == 0, Error);
        return this;
    }

    private static string[] Split(string line) =>
        [.. Word().Matches(line).Select(word => word.Value == "$" ? Simulated : word.Value.Trim('\''))];

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\bcl_\w+")]
    private static partial Regex ClipId();
}
