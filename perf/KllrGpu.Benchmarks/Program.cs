using BenchmarkDotNet.Running;
using KllrGpu.Benchmarks;

if (args is ["micro", .. var rest])
{
    BenchmarkSwitcher.FromAssembly(typeof(Page).Assembly).Run(rest);
    return 0;
}

if (args is ["child", var job, var rows])
{
    Console.WriteLine(ChildJobs.Run(job, (long)Shell.Number(rows)));
    return 0;
}

if (args is ["coverage", var size, var catalogs, var heldOut, .. var kept])
{
    new CoverageStudy((int)Shell.Number(size), kept.FirstOrDefault())
        .Run((int)Shell.Number(catalogs), (int)Shell.Number(heldOut));
    return 0;
}

if (args is ["quantile-accuracy", var judged])
{
    QuantileStudy.Accuracy((int)Shell.Number(judged));
    return 0;
}

if (args is ["quantile-coverage", var drawn, var draws])
{
    QuantileStudy.Coverage((int)Shell.Number(drawn), (int)Shell.Number(draws));
    return 0;
}

if (args is ["bias-figure"])
{
    BiasFigure.Draw();
    return 0;
}

if (args is [] or ["kernels"])
{
    Page.Replace("kernels", KernelTable.Write());
    if (args is not [])
    {
        return 0;
    }
}

Dictionary<string, Action<Report, string>> sections = new()
{
    ["peers"] = PeerBenchmarks.Run,
    ["release"] = ReleaseBenchmarks.InMemory,
    ["release-tool"] = ReleaseBenchmarks.FromFiles,
    ["cliffs"] = CliffBenchmarks.Run,
    ["billion"] = EngineBenchmarks.Billion,
    ["bootstrap"] = EngineBenchmarks.PoissonRate,
    ["feed"] = FeedBenchmarks.Run,
    ["scale"] = EngineBenchmarks.AtScale,
    ["vectors"] = EngineBenchmarks.WithoutAvx512,
    ["files"] = ToolBenchmarks.Run,
    ["subsets"] = SubsetBenchmarks.Run,
    ["headline"] = HeadlineBenchmarks.Run,
    ["analysis"] = AnalysisBenchmarks.Run,
    ["debias"] = DebiasBenchmarks.Run,
    ["quantiles"] = QuantileBenchmarks.Run,
    ["ranks"] = RankBenchmarks.Run,
    ["python"] = PythonBenchmarks.Run,
};
if (args.Except(sections.Keys).Any())
{
    Console.Error.WriteLine(
        $"Give any of {string.Join(", ", sections.Keys)}, or none for all. Or give kernels, micro, bias-figure, "
        + "quantile-accuracy ROWS, quantile-coverage ROWS CATALOGS, or coverage ROWS CATALOGS HELD-OUT-CATALOGS [FOLDER].");
    return 2;
}

foreach (string name in args.Length > 0 ? args : [.. sections.Keys])
{
    DirectoryInfo folder = Directory.CreateTempSubdirectory("kllr-benchmark-");
    try
    {
        var report = new Report();
        sections[name](report, folder.FullName);
        Page.Replace(name, report.ToString());
    }
    finally
    {
        // The rows of one section must leave the memory to the next.
        folder.Delete(recursive: true);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}

string r = Shell.Run(
    "Rscript", "-e", "cat('R', format(getRversion()), 'with KernSmooth', format(packageVersion('KernSmooth')))");
Page.Replace("machine", $"{Machine.Description}.\nPeers: {Shell.PythonPeer("versions")}; {r}.\n");
return 0;
