using System.Diagnostics;
using System.Text.RegularExpressions;

namespace KllrGpu.Testing;

/// <summary>Runs the system's Python, whose packages write the files and give the values that tests trust.</summary>
internal static partial class Python
{
    private static readonly string Interpreter =
        Environment.GetEnvironmentVariable("KLLR_PYTHON") ?? "/usr/bin/python3";

    /// <summary>Runs source text in a folder and returns what it prints. Skips if an import is missing.</summary>
    public static string Run(string source, string folder, params string[] arguments) =>
        Start(folder, ["-c", source, .. arguments]);

    /// <summary>Runs a script in a folder and returns what it prints. Skips if an import is missing.</summary>
    public static string RunFile(string script, string folder, params string[] arguments) =>
        Start(folder, [script, .. arguments]);

    private static string Start(string folder, string[] arguments)
    {
        Assert.SkipUnless(File.Exists(Interpreter), $"Needs {Interpreter}. Set KLLR_PYTHON to use another Python.");
        var start = new ProcessStartInfo(Interpreter, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PYTHONDONTWRITEBYTECODE"] = "1", ["PYTHONUTF8"] = "1" },
        };
        using Process python = Process.Start(start)!;
        Task<string> output = python.StandardOutput.ReadToEndAsync();
        Task<string> errors = python.StandardError.ReadToEndAsync();
        if (!python.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            python.Kill(entireProcessTree: true);
            Assert.Fail("Python did not finish within five minutes.");
        }

        Match missing = MissingModule().Match(errors.Result);
        Assert.SkipWhen(
            python.ExitCode != 0 && missing.Success, $"Needs the package '{missing.Groups[1]}' for {Interpreter}.");
        Assert.True(python.ExitCode == 0, $"Python failed:\n{errors.Result}");
        return output.Result;
    }

    [GeneratedRegex(@"ModuleNotFoundError: No module named '(\w+)")]
    private static partial Regex MissingModule();
}
