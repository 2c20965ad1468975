namespace KllrGpu.Testing;

/// <summary>Finds the files that tests read.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file under tests/data.</summary>
    public static string Data(string path) => Path.Combine(Root, "tests", "data", path);

    /// <summary>A file of the public catalogs and reference values beside the checkout. Skips if absent.</summary>
    public static string Shared(string path)
    {
        string folder = Environment.GetEnvironmentVariable("KLLR_SHARED") ?? Path.Combine(Root, "..", "shared");
        string file = Path.GetFullPath(Path.Combine(folder, path));
        Assert.SkipUnless(Path.Exists(file), $"Needs {file}. Set KLLR_SHARED to the folder that holds {path}.");
        return file;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "KllrGpu.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
