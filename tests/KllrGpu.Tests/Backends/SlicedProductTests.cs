using System.Numerics;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels;
using KllrGpu.Kernels.Device;
using KllrGpu.Sums;

namespace KllrGpu.Tests.Backends;

public class SlicedProductTests
{
    private const int Rows = SlicedTerm.MostRows;

    private static readonly Dictionary<string, Func<Random, int, double>> Terms = new()
    {
        ["even"] = (random, _) => random.NextDouble(),
        ["signed"] = (random, _) => random.NextDouble() - 0.5,
        ["over 200 decades"] = (random, _) => Math.Pow(10, 200 * random.NextDouble() - 100),
        ["one outlier"] = (random, row) => row == 7 ? 1e12 : random.NextDouble(),
        ["a mild outlier"] = (random, row) => row == 7 ? 1e6 : random.NextDouble(),
        ["zeros"] = (_, _) => 0,
        ["nearly all zeros"] = (random, row) => row % 200 == 0 ? random.NextDouble() : 0,
        ["tiny"] = (random, _) => 1e-302 * (1 + random.NextDouble()),
        ["small"] = (random, _) => 1e-296 * (1 + random.NextDouble()),
        ["huge"] = (random, _) => 1e303 * random.NextDouble(),
        ["an infinity"] = (random, row) => row == 3 ? double.PositiveInfinity : random.NextDouble(),
        ["a NaN"] = (random, row) => row == 3 ? double.NaN : random.NextDouble(),
    };

    internal static DeviceRates SlowDoubles { get; } = new(1e12, 64e12);

    /// <summary>Options for a device whose doubles are as slow as a consumer GPU's.</summary>
    internal static FitOptions InSlices(FitOptions options, string hardware) =>
        options.On(hardware) with { FoundDevices = [Device(hardware)] };

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(8, false)]
    [InlineData(16, true)]
    [InlineData(64, true)]
    public void OnlyADeviceWithSlowDoublesSlices(double ratio, bool slices)
    {
        DeviceInfo device = Device("emulator") with { Rates = new(1e12, ratio * 1e12) };
        using var work = new DeviceWork(device, DeviceLimits.For(device), default);

        Assert.Equal(slices ? 16 : 64, DeviceProduct.For(work, 1, 1, Rows, new(0, 32)).CountBytes);
        Assert.Equal(64, DeviceProduct.For(work, 1, 1, 2 * Rows, new(0, 32)).CountBytes);
    }

    [Fact]
    public void TheLargestCountOnEveryRowStillAddsExactly()
    {
        // Each term makes its first three slices as large and as odd as they can be.
        int count = (int)new Word(uint.MaxValue).ToPoisson().Value;
        double term = 2047 + (2047 + 2047 / SlicedTerm.Step) / SlicedTerm.Step, unit = SlicedTerm.UnitFor(Rows * term);
        SlicedSum sum = default;
        for (int row = 0; row < Rows; row++)
        {
            sum = sum.Plus(count, SlicedTerm.Of(term, unit));
        }

        Assert.Equal((1, count * Rows * term), (unit, sum.Total(unit)));
    }

    [Theory]
    [InlineData("opencl", 1)]
    [InlineData("opencl", Rows / 2)]
    [InlineData("cuda", 1)]
    [InlineData("cuda", Rows / 2)]
    public void EachSumIsAsAccurateAsInDoubles(string hardware, int rowsOfCluster)
    {
        var random = new Random(rowsOfCluster);
        int[] rows = [.. Enumerable.Range(0, Rows)];
        double[][] terms = [.. Terms.Values.Select(term => Array.ConvertAll(rows, row => term(random, row)))];
        ulong[] keys = [.. rows.Select(row => Counts.Key(1, (ulong)(row / rowsOfCluster)))];
        var realizations = new Realizations(64, 96);
        double[] sums = Multiply(Device(hardware), terms, keys, realizations);

        foreach ((int line, string name) in Terms.Keys.Index())
        {
            for (int i = 0; i < realizations.Count; i++)
            {
                int[] counts = Array.ConvertAll(keys, key => Counts.Of(Draw.Poisson, key, realizations.First + i));
                double got = sums[line * realizations.Count + i];
                Assert.True(
                    terms[line].All(double.IsFinite) ? IsClose(got, terms[line], counts) : !double.IsFinite(got),
                    $"{name}: {got:R} in realization {i}");
            }
        }
    }

    private static DeviceInfo Device(string hardware)
    {
        FitOptions options = Fits.Plain.On(hardware);
        return (options.FoundDevices ?? DeviceFinder.Find(options.Backend))[0] with { Rates = SlowDoubles };
    }

    private static double[] Multiply(DeviceInfo device, double[][] terms, ulong[] keys, Realizations realizations)
    {
        using var work = new DeviceWork(device, DeviceLimits.For(device), default);
        var product = DeviceProduct.For(work, terms.Length, terms.Length, Rows, realizations);
        var sums = new double[terms.Length * realizations.Count];
        DeviceArray<double> partial = work.Array<double>();
        product.Reserve(Rows, 1, Rows);
        product.DrawCounts(Draw.Poisson, work.Upload<ulong>(keys), 0, Rows);
        product.Multiply(
            new Pieces(work.Upload<Piece>([new(0, Rows, 0)]), 0, Rows), 1, 0,
            work.Upload<double>([.. terms.SelectMany(line => line)]), partial.Reserve(sums.Length));
        partial.Download(work.Compute, sums);
        return sums;
    }

    /// <summary>Whether a sum is within 1e-14 of the size of the counted terms, in exact arithmetic.</summary>
    private static bool IsClose(double sum, double[] terms, int[] counts)
    {
        BigInteger[] counted = [.. terms.Zip(counts, (term, count) => count * Exact(term))];
        BigInteger error = Exact(sum) - counted.Aggregate(BigInteger.Add);
        return BigInteger.Abs(error) * (long)1e14 <= counted.Select(BigInteger.Abs).Aggregate(BigInteger.Add);

        static BigInteger Exact(double value) => value == 0
            ? 0
            : new BigInteger(Math.ScaleB(value, 52 - Math.ILogB(value))) << (Math.ILogB(value) + 1074);
    }
}
