using System.Text;
using System.Text.RegularExpressions;
using ILGPU.Runtime.Cuda;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels;
using KllrGpu.Kernels.Device;
using KllrGpu.Sums;
using KllrGpu.Tests;

namespace KllrGpu.Benchmarks;

/// <summary>What each device kernel costs, counted and not timed. The performance page states the method.</summary>
internal static partial class KernelTable
{
    private const int Points = 25;
    private const string DirectRow = "row, direct";
    private const string SummaryRow = "row, summary";

    private static readonly int Stride = new Realizations(0, 1000).Stride;

    private static readonly Card[] Cards = [new("A100 80 GB", 4.85e12, 2.04e12), new("RTX 4090", 0.645e12, 1.01e12)];

    public static string Write()
    {
        var points = new SumLayout(new Model(1, 1, 0, 0, 1), Window.Gaussian, [0], order: 0, noiseCorrected: false);
        var cells = new CellLayout(points);
        Cost[] costs =
        [
            .. OfRows(DirectRow, points.Terms.Shape, Points, weighing: 50),
            .. OfRows(SummaryRow, cells.Terms.Shape, targets: 1, weighing: 30),
            .. OfOtherSteps(points, cells),
        ];

        var table = new StringBuilder("| Kernel | Registers | Spills | Per | Double operations | Bytes | ");
        table.AppendJoin(" | ", Cards.Select(card => $"{card.Name}, estimated"));
        table.Append(" |\n|---|---|---|---|---|---|---|---|\n");
        IEnumerable<Type> kernels = Ptx.Kernels.Except([typeof(DoubleRateKernel), typeof(FloatRateKernel)]);
        foreach (Type kernel in kernels.OrderBy(kernel => Array.FindIndex(costs, cost => cost.Kernel == kernel)))
        {
            string log = Ptx.Assemble(Ptx.Compile(kernel, CudaArchitecture.SM_80), "sm_80");
            string registers = Registers().Match(log).Value, spills = Spills().Match(log).Value;
            Cost[] uses = Array.FindAll(costs, cost => cost.Kernel == kernel);
            foreach (Cost cost in uses.Length > 0 ? uses : throw new InvalidOperationException($"Count {kernel.Name}."))
            {
                Row([$"`{kernel.Name}`", registers, spills, cost.Per], [cost]);
            }
        }

        foreach (string per in new[] { DirectRow, SummaryRow })
        {
            Row(["All", "", "", per], Array.FindAll(costs, cost => cost.Per == per));
        }

        IEnumerable<string> rates = Cards.Select(
            card => $"{card.Name}, {card.Rate / 1e9:N0} G operations/s and {card.Bandwidth / 1e9:N0} GB/s");
        return $"{table}\nAssumed peaks: {string.Join("; ", rates)}.\n";

        void Row(string[] head, Cost[] parts)
        {
            string[] fields =
            [
                .. head, $"{parts.Sum(part => part.Operations):N0}", $"{parts.Sum(part => part.Bytes):N0}",
                .. Cards.Select(card => Nanoseconds(1e9 * parts.Sum(card.Seconds))),
            ];
            table.Append("| ").AppendJoin(" | ", fields).Append(" |\n");
        }
    }

    /// <summary>The bootstrap of one row, which is summed into every point, or into its one cell.</summary>
    private static Cost[] OfRows(string per, TermShape terms, int targets, int weighing)
    {
        int tiles = (terms.Sums + ProductKernel.Tile - 1) / ProductKernel.Tile, counts = Stride * CountKernel.Bits / 8;
        double partials = (double)terms.Sums * Stride / DeviceRowSums.MostRowsPerPiece;
        return
        [
            new(typeof(TermKernel), per, targets * (weighing + terms.Steps),
                targets * sizeof(double) * (terms.Model.Columns + terms.Slots)),
            new(typeof(CountKernel), per, Stride, sizeof(ulong) + counts),
            new(typeof(ProductKernel), per, targets * tiles * ProductKernel.Tile * Stride,
                targets * (counts + sizeof(double) * (terms.Sums + partials))),
            new(typeof(FoldKernel), per, targets * partials, targets * sizeof(double) * partials),
        ];
    }

    private static Cost[] OfOtherSteps(SumLayout points, CellLayout cells)
    {
        TransferShape transfer = cells.ToPoints.Shape;
        int sums = points.Sums.Count;
        double shares = (double)ReduceKernel.Shares / DeviceRowSums.MostRowsPerPiece;
        double perRealization = cells.Sums.Count + (double)sums / DeviceSteps.CellsPerPiece;
        return
        [
            new(typeof(ReduceKernel), "row, direct point fit", Points * sums,
                Points * sizeof(double) * sums * (1 + shares)),
            new(typeof(CoefficientKernel), "cell", Points * (250 + transfer.Steps),
                Points * sizeof(double) * (points.Model.FrameSize + transfer.Coefficients)),
            new(typeof(CombineKernel), "cell",
                Points * Stride * (KernelPolynomial.Terms * transfer.Sources + transfer.Entries),
                Points * sizeof(double) * (transfer.Coefficients + Stride * perRealization)),
            new(typeof(SolveKernel), "fit", Points * Stride * 64 * sums,
                Points * Stride * sizeof(double) * (sums + points.Solution.Length)),
        ];
    }

    private static string Nanoseconds(double time) => $"{time.ToString(time < 10 ? "0.00" : "N0", null)} ns";

    [GeneratedRegex(@"\d+(?= registers)")]
    private static partial Regex Registers();

    [GeneratedRegex(@"\d+ bytes(?= spill stores)")]
    private static partial Regex Spills();

    private sealed record Cost(Type Kernel, string Per, double Operations, double Bytes);

    /// <summary>A card's nominal double operations and bytes per second.</summary>
    private sealed record Card(string Name, double Rate, double Bandwidth)
    {
        public double Seconds(Cost cost) => Math.Max(cost.Operations / Rate, cost.Bytes / Bandwidth);
    }
}
