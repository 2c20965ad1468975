using BenchmarkDotNet.Attributes;

namespace KllrGpu.Benchmarks;

/// <summary>Each way of fitting at each width of vector, for tuning.</summary>
[MemoryDiagnoser]
[InProcess]
public class MicroBenchmarks
{
    private const int Rows = 1_000_000;

    private readonly Jobs _jobs = new(Rows, 2);

    /// <summary>The bits of a vector. 64 is scalar code.</summary>
    [Params(512, 256, 128, 64)]
    public int Bits { get; set; }

    /// <summary>A point fit by the direct method.</summary>
    [Benchmark(Baseline = true)]
    public FitResult Direct() => Fit(Jobs.Point with { Method = Method.Direct });

    /// <summary>A point fit by a summary.</summary>
    [Benchmark]
    public FitResult Summary() => Fit(Jobs.Point);

    /// <summary>A summary with Poisson counts.</summary>
    [Benchmark]
    public FitResult Poisson() => Fit(Jobs.Poisson with { Bootstrap = 128 });

    /// <summary>A summary with the grouped bootstrap.</summary>
    [Benchmark]
    public FitResult Grouped() => Fit(Jobs.Grouped);

    private FitResult Fit(FitOptions options) => Kllr.Fit(_jobs.First(Rows), options with { VectorBits = Bits });
}
