using System.Reflection;
using System.Runtime.Loader;

namespace KllrGpu.Benchmarks;

/// <summary>An earlier release, from the checkout that KLLR_RELEASE names.</summary>
internal sealed class Release : AssemblyLoadContext
{
    private readonly string _checkout = Environment.GetEnvironmentVariable("KLLR_RELEASE")
        ?? throw new InvalidOperationException("Set KLLR_RELEASE to a checkout of the release to compare with.");

    private readonly Assembly _program;

    /// <summary>Builds its library, and loads this program a second time to call that one.</summary>
    public Release()
    {
        Shell.Run("dotnet", "build", Path.Combine(_checkout, "src/KllrGpu"), "-c", "Release");
        _program = LoadFromAssemblyPath(typeof(Release).Assembly.Location);
    }

    /// <summary>Its tool, installed as the present one is. A release never changes, so that is done once.</summary>
    public string Tool => Path.Combine(_checkout, "artifacts/tool/kllr") is var tool && File.Exists(tool)
        ? tool
        : ToolBenchmarks.Install(Path.GetDirectoryName(tool)!, _checkout);

    /// <summary>A fit of the first column against some of the next, which uses nothing that a release lacks.</summary>
    public static Action OwnFit(double[][] columns, int responses, int realizations)
    {
        Column[] named = [.. columns.Select((values, column) => Column.Of($"c{column}", values))];
        var options = new FitOptions
        {
            X = ["c0"],
            Y = [.. named.Skip(1).Take(responses).Select(column => column.Name)],
            Moments = responses > 1,
            Bootstrap = realizations,
            Backend = Backend.Cpu,
        };
        return () => Kllr.Fit(Catalog.FromColumns(named), options);
    }

    /// <summary>The same fit of the same arrays by the release.</summary>
    public Action Fit(double[][] columns, int responses, int realizations) =>
        (Action)Method(typeof(Release), nameof(OwnFit)).Invoke(null, [columns, responses, realizations])!;

    /// <summary>The copy of a public method of this program that calls the release.</summary>
    public MethodInfo Method(Type owner, string name) => _program.GetType(owner.FullName!)!.GetMethod(name)!;

    protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name is "KllrGpu" or "KllrGpu.Kernels"
        ? LoadFromAssemblyPath(Path.GetFullPath($"{_checkout}/src/KllrGpu/bin/Release/net10.0/{assemblyName.Name}.dll"))
        : null;
}
