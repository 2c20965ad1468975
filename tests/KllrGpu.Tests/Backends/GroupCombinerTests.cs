using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Tests.Backends;

public class GroupCombinerTests
{
    private static readonly Table Sample = Table.Sample(6000, 1);

    [Theory]
    [InlineData(Kernel.TopHat, 1)]
    [InlineData(Kernel.TopHat, 3)]
    [InlineData(Kernel.Gaussian, 3)]
    public void TheProcessorGivesTheRealizationsOfADevice(Kernel kernel, int degree)
    {
        FitOptions options = Fits.Plain with
        {
            Kernel = kernel,
            Degree = degree,
            Width = 2,
            Bins = 2,
            Bootstrap = 33,
            Resampling = Resampling.Grouped,
        };
        Table table = Table.Sample(20_000, 1);

        Tolerance.Same(table.Fit(options.On("emulator")), table.Fit(options));
    }

    [Fact]
    public void CellsThatOverflowBetweenTheWindowsReachNoRealization()
    {
        FitOptions options = Fits.Plain with
        {
            Kernel = Kernel.TopHat,
            Width = 0.5,
            Bins = null,
            Grid = [0.5, 1.1],
            Bootstrap = 33,
            Resampling = Resampling.Grouped,
        };
        Table table = Table.Sample(40_000, 1);
        double[] x = table["x"], y = table["y"];
        Table spoiled =
            table.With("y", table.Map(row => row > 33_000 && Math.Abs(x[row] - 0.8) < 0.04 ? 1e200 : y[row]));

        Tolerance.Same(table.Fit(options), spoiled.Fit(options));
    }

    [Theory]
    [InlineData(64)]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public async Task APointThatNamesARealizationGetsThatOfTheBatch(int bits)
    {
        var plan = new FitPlan(Fits.Plain with { Width = 0.5, Moments = true });
        RowBatch rows = RowBatch.Of(2, [.. Sample["x"], .. Sample["y"], .. new double[Sample.Rows]]);
        Counts.Keys(1, 0, rows.Keys);
        var summary = new CellSummary(CellChoice.Standard(plan, null), Pivot.Of(rows, plan.Layout.Model));
        summary.AddRows([rows]);
        var method = new SummaryMethod(summary, null, 1);
        Frames points = Pivot.Along(summary.Pivot, new Grid([0.2, 1, 1.5], [0.5, 0.5, 0.5]));
        var batch = new Realizations(64, 70);
        double[] all = await method.Sum(CpuBackend.Create(new Workers(2, default)), points, batch);

        int[] own = [133, 64, 95];
        for (int point = 0; point < own.Length; point++)
        {
            points[point][Frame.Realization] = own[point];
        }

        IBackend backend = CpuBackend.Create(new Workers(1, default), bits);
        int sums = plan.Layout.Sums.Count;
        Assert.NotEmpty(summary.Cells);
        Tolerance.Close(
            [.. Enumerable.Range(0, 3 * sums).Select(i => all[i * batch.Stride + own[i / sums] - batch.First])],
            await method.Sum(backend, points, Realizations.OnePerFrame), 1e-11);
    }
}
