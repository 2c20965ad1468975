using KllrGpu.Kernels.Device;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>
/// The bootstrap on a device: it draws counts for rows or groups, and multiplies them by the terms of each piece.
/// </summary>
internal abstract class DeviceProduct
{
    /// <summary>
    /// By the roofline, slices take as long as this many float multiply-adds for each double one. That lies between
    /// the ratios of real GPUs, which are powers of two, so that noise in measuring them cannot change the choice.
    /// </summary>
    private const double FloatsPerDouble = 11;

    /// <summary>The bytes of the counts of one row.</summary>
    public abstract int CountBytes { get; }

    /// <summary>The doubles that one row takes in the largest array of terms.</summary>
    public abstract int RowDoubles { get; }

    /// <summary>Whether a device is quicker at the sliced product than at the double one.</summary>
    public static bool FavoursSlices(DeviceRates rates) => rates.Floats > FloatsPerDouble * rates.Doubles;

    /// <summary>The multiply-adds per second of a device's quicker product.</summary>
    public static double Rate(DeviceRates rates) => Math.Max(rates.Doubles, rates.Floats / FloatsPerDouble);

    /// <summary>The quicker product for pieces of up to some rows, whose first slots are summed.</summary>
    public static DeviceProduct For(DeviceWork work, int sums, int slots, int mostRows, Realizations realizations) =>
        mostRows <= SlicedTerm.MostRows && FavoursSlices(work.Rates)
            ? new InSlices(work, sums, slots, realizations)
            : new InDoubles(work, sums, slots, realizations);

    /// <summary>Makes room for the counts of some rows, and for a launch of pieces of a size.</summary>
    public abstract void Reserve(int rows, int pieces, int size);

    public abstract void DrawCounts(Draw draw, View<ulong> keys, int firstRow, int rows);

    /// <summary>Fills [piece, sum, realization]. The first counts that were drawn are those of a given row.</summary>
    public abstract void Multiply(Pieces pieces, int count, int firstRow, View<double> terms, View<double> partial);

    private sealed class InDoubles(DeviceWork work, int sums, int slots, Realizations realizations) : DeviceProduct
    {
        private readonly int _fours = realizations.Stride / 4;
        private readonly DeviceArray<long> _counts = work.Array<long>();

        public override int CountBytes => sizeof(long) * _fours;

        public override int RowDoubles => slots;

        public override void Reserve(int rows, int pieces, int size) => _counts.Reserve((long)rows * _fours);

        public override void DrawCounts(Draw draw, View<ulong> keys, int firstRow, int rows) =>
            work.Launch(rows * _fours, new CountKernel(draw, keys, firstRow, realizations.First, _fours, _counts.View));

        public override void Multiply(Pieces pieces, int count, int firstRow, View<double> terms, View<double> partial)
        {
            var product = new ProductKernel(sums, slots, _fours, pieces, firstRow, _counts.View, terms, partial);
            work.Launch(count * product.Items, product);
        }
    }

    private sealed class InSlices(DeviceWork work, int sums, int slots, Realizations realizations) : DeviceProduct
    {
        private readonly int _eights = realizations.Stride / 8;
        private readonly DeviceArray<int> _counts = work.Array<int>();
        private readonly DeviceArray<double> _units = work.Array<double>();
        private readonly DeviceArray<SlicedTerm> _slices = work.Array<SlicedTerm>();

        public override int CountBytes => sizeof(int) * _eights;

        public override int RowDoubles => Math.Max(slots, SlicedTerm.Bytes / sizeof(double) * sums);

        public override void Reserve(int rows, int pieces, int size)
        {
            _counts.Reserve((long)rows * _eights);
            _units.Reserve((long)pieces * sums);
            _slices.Reserve((long)pieces * sums * size);
        }

        public override void DrawCounts(Draw draw, View<ulong> keys, int firstRow, int rows) => work.Launch(
            rows * _eights, new SmallCountKernel(draw, keys, firstRow, realizations.First, _eights, _counts.View));

        public override void Multiply(Pieces pieces, int count, int firstRow, View<double> terms, View<double> partial)
        {
            var lines = new TermLines(sums, slots, pieces, terms, _units.View, _slices.View);
            var product = new SlicedProductKernel(lines, _eights, firstRow, _counts.View, partial);
            work.Launch(count * sums, new UnitKernel(lines));
            work.Launch(count * sums * pieces.Size, new SliceKernel(lines));
            work.Launch(count * product.Items, product);
        }
    }
}
