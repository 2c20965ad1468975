using KllrGpu.Sums;
using HostTransfer = KllrGpu.Kernels.Transfer<KllrGpu.Kernels.HostBuffer<double>, KllrGpu.Kernels.HostBuffer<int>>;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The polynomials in a cell's position t that stand for a kernel times a power of the offset u. Each source of a
/// <see cref="TransferProgram"/> is one of them applied to a run of the cell's sums, whatever else those hold.
/// </summary>
internal sealed class WindowPolynomials
{
    private readonly TransferProgram _program;
    private readonly int _kernelTerms;

    /// <summary>The place of each kernel among the program's coefficients, and its highest power of u.</summary>
    private readonly SortedList<int, int> _kernels = [];

    public WindowPolynomials(TransferProgram program)
    {
        bool isWeighted = program.OnHost.IsWeighted;
        (_program, _kernelTerms) = (program, isWeighted ? program.Shape.KernelTerms : 1);
        Sources = new Source[program.Shape.Sources];
        int position = new Variables(program.Shape.Model).Offset(0);
        for (int source = 0; source < Sources.Length; source++)
        {
            _kernels[Kernel(source)] = Math.Max(Power(source), _kernels.GetValueOrDefault(Kernel(source)));
        }

        var starts = new int[_kernels.Count];
        for (int kernel = 0; kernel < starts.Length; kernel++)
        {
            starts[kernel] = Terms;
            Terms += TermsBelow(_kernels.GetValueAtIndex(kernel) + 1);
        }

        for (int source = 0; source < Sources.Length; source++)
        {
            Sources[source] = new Source(
                program.Table[TransferShape.Source(source)] - Power(source),
                starts[_kernels.IndexOfKey(Kernel(source))] + TermsBelow(Power(source)), _kernelTerms + Power(source));
        }

        int Power(int source) => program.Sources[source][position];

        int Kernel(int source) => isWeighted ? program.Table[TransferShape.Source(source) + 1] : TransferShape.Unit;
    }

    /// <summary>The terms of all the polynomials, end to end.</summary>
    public int Terms { get; }

    public Source[] Sources { get; }

    /// <summary>Stores the polynomials of a cell that reaches a point.</summary>
    /// <param name="point">The point's frame.</param>
    /// <param name="cell">The cell's frame.</param>
    /// <param name="origin">The scale from which u is counted.</param>
    /// <param name="scratch">Room for the program's coefficients.</param>
    /// <param name="terms">Where the terms go.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(
        Strided<HostBuffer<double>> point, Strided<HostBuffer<double>> cell, double origin, double[] scratch,
        Strided<HostBuffer<double>> terms)
    {
        scratch[TransferShape.Unit] = 1;
        _program.OnHost.PrepareKernel(point, cell, new(scratch, 0));
        double shift = HostTransfer.Centre(cell) - origin, factor = HostTransfer.Factor(cell);
        for (int kernel = 0, at = 0; kernel < _kernels.Count; kernel++)
        {
            for (int term = 0, first = _kernels.GetKeyAtIndex(kernel); term < _kernelTerms; term++)
            {
                terms[at++] = scratch[first + term];
            }

            // Each polynomial is the one before it, times u = shift + factor·t.
            for (int length = _kernelTerms; length < _kernelTerms + _kernels.GetValueAtIndex(kernel); length++)
            {
                double lower = 0;
                for (int term = 0; term < length; term++, at++)
                {
                    terms[at] = shift * terms[at - length] + factor * lower;
                    lower = terms[at - length];
                }

                terms[at++] = factor * lower;
            }
        }
    }

    private int TermsBelow(int power) => power * _kernelTerms + power * (power - 1) / 2;

    /// <summary>A source is the product of so many sums of a cell and as many terms, each from a first one.</summary>
    internal readonly record struct Source(int FirstSum, int FirstTerm, int Length);
}
