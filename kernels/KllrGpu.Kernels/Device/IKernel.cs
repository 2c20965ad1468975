using ILGPU;

namespace KllrGpu.Kernels.Device;

/// <summary>
/// A device kernel: its arguments, and the work of one item. No item reads what another writes, so there are no
/// atomics, barriers or shared memory, each of which ILGPU gets wrong on some backend.
/// </summary>
internal interface IKernel
{
    void Run(int item);
}

internal static class EntryPoint
{
    /// <summary>Neighbouring threads take neighbouring items, which keeps their reads contiguous.</summary>
    public static void Run<TKernel>(Index1D thread, int threads, int items, TKernel kernel)
        where TKernel : struct, IKernel
    {
        for (int item = thread.X; item < items; item += threads)
        {
            kernel.Run(item);
        }
    }
}

/// <summary>An array on the device.</summary>
internal readonly struct View<T>(ArrayView<T> view) : IBuffer<T>
    where T : unmanaged
{
    private readonly ArrayView<T> _view = view;

    public ref T this[int index] => ref _view[index];
}

/// <summary>A short run of rows or cells, and the frame that they are summed in.</summary>
internal readonly record struct Piece(int Start, int Count, int Frame);

/// <summary>Consecutive pieces of one launch that belong to the same target.</summary>
internal readonly record struct PieceRun(int First, int Count, int Target);

/// <summary>The pieces of one launch. Their values lie as [piece, value, place within the piece].</summary>
/// <param name="All">The pieces of every launch.</param>
/// <param name="First">The first of this launch.</param>
/// <param name="Size">The places in a piece.</param>
internal readonly record struct Pieces(View<Piece> All, int First, int Size)
{
    public Piece this[int piece] => All[First + piece];

    public Strided<View<double>> Values(View<double> buffer, int values, int piece, int place) =>
        new(buffer, piece * values * Size + place, Size);
}
