using KllrGpu.Backends.Device;
using KllrGpu.Kernels;
using KllrGpu.Kernels.Device;
using KllrGpu.Sums;

namespace KllrGpu.Benchmarks;

/// <summary>What one kernel does for one row, cell or fit.</summary>
internal sealed record KernelCost(Type Kernel, string Per, double Doubles, double Bytes)
{
    public double Floats { get; init; }

    public double Integers { get; init; }
}

/// <summary>The work of the device kernels in the usual job, counted from its layouts and programs.</summary>
internal static class KernelCosts
{
    public const string DirectRow = "row, direct";
    public const string SummaryRow = "row, summary";

    /// <summary>A row's scale, its response and its key.</summary>
    private const int RowBytes = 2 * sizeof(double) + sizeof(ulong);

    private const int Points = 25;
    private const int PieceRows = DeviceRowSums.MostRowsPerPiece;

    /// <summary>Hashing a key with a realization, comparing that with the thresholds, and packing the count.</summary>
    private const int IntegersPerCount = 20;

    private static readonly int Stride = new Realizations(0, 1000).Stride;

    private static readonly SumLayout OfPoint =
        new(new Model(1, 1, 0, 0, 1), Window.Gaussian, [0], order: 0, noiseCorrected: false);

    private static readonly CellLayout OfCell = new(OfPoint);

    /// <summary>A row of a summary takes along its place among the rows of its cell.</summary>
    public static int UploadedBytes(string per) => RowBytes + (per == SummaryRow ? sizeof(int) : 0);

    /// <summary>The bootstrap of one row, which is summed into every point, or into its one cell.</summary>
    public static KernelCost[] OfRow(string per, bool sliced)
    {
        (TermShape terms, int targets, int weighing) =
            per == DirectRow ? (OfPoint.Terms.Shape, Points, 50) : (OfCell.Terms.Shape, 1, 30);
        double partials = (double)targets * terms.Sums * Stride / PieceRows;
        KernelCost[] sorting = per == DirectRow ? [] : [new(typeof(SortKernel), per, 0, UploadedBytes(per) + RowBytes)];
        return
        [
            .. sorting,
            new(typeof(TermKernel), per, targets * (weighing + terms.Steps),
                targets * sizeof(double) * (terms.Model.Columns + terms.Slots)),
            .. sliced ? InSlices(per, terms.Sums, targets, partials) : InDoubles(per, terms.Sums, targets, partials),
            new(typeof(FoldKernel), per, partials, sizeof(double) * partials),
        ];
    }

    public static KernelCost[] OfOtherSteps()
    {
        TransferShape transfer = OfCell.ToPoints.Shape;
        int sums = OfPoint.Sums.Count;
        double shares = (double)ReduceKernel.Shares / PieceRows;
        double perRealization = OfCell.Sums.Count + (double)sums / DeviceCombiner.CellsPerPiece;
        return
        [
            new(typeof(ReduceKernel), "row, direct point fit", Points * sums,
                Points * sizeof(double) * sums * (1 + shares)),
            new(typeof(CoefficientKernel), "cell", Points * (250 + transfer.Steps),
                Points * sizeof(double) * (OfPoint.Model.FrameSize + transfer.Coefficients)),
            new(typeof(CombineKernel), "cell",
                Points * Stride * (KernelPolynomial.Terms * transfer.Sources + transfer.Entries),
                Points * sizeof(double) * (transfer.Coefficients + Stride * perRealization)),
            new(typeof(SolveKernel), "fit", Points * Stride * 64 * sums,
                Points * Stride * sizeof(double) * (sums + OfPoint.Solution.Length)),
        ];
    }

    private static KernelCost[] InDoubles(string per, int sums, int targets, double partials)
    {
        int counts = Stride * CountKernel.Bits / 8, tiles = (sums + ProductKernel.Tile - 1) / ProductKernel.Tile;
        return
        [
            new(typeof(CountKernel), per, Stride, sizeof(ulong) + counts) { Integers = IntegersPerCount * Stride },
            new(typeof(ProductKernel), per, targets * tiles * ProductKernel.Tile * Stride,
                targets * (counts + sizeof(double) * sums) + sizeof(double) * partials)
            {
                Integers = targets * tiles * Stride,
            },
        ];
    }

    /// <summary>
    /// Cutting a term takes 16 double operations. Each count is unpacked and converted for each tile, and takes five
    /// multiply-adds for each sum. Joining the slices of a sum takes 8 double operations.
    /// </summary>
    private static KernelCost[] InSlices(string per, int sums, int targets, double partials)
    {
        const int Tile = SlicedProductKernel.Tile;
        int counts = Stride * SmallCountKernel.Bits / 8, terms = targets * sums;
        int uses = targets * ((sums + Tile - 1) / Tile) * Stride;
        return
        [
            new(typeof(SmallCountKernel), per, 0, sizeof(ulong) + counts) { Integers = IntegersPerCount * Stride },
            new(typeof(UnitKernel), per, terms, sizeof(double) * terms),
            new(typeof(SliceKernel), per, 16 * terms, (sizeof(double) + SlicedTerm.Bytes) * terms),
            new(typeof(SlicedProductKernel), per, 8.0 * Tile * uses / PieceRows,
                targets * counts + SlicedTerm.Bytes * terms + sizeof(double) * partials)
            {
                Floats = (5 * Tile + 1) * uses,
                Integers = 2 * uses,
            },
        ];
    }
}
