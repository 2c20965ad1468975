using KllrGpu.Sums;

namespace KllrGpu.Backends;

/// <summary>A card that was chosen for the user. If it fails, the CPU repeats that step and does the rest.</summary>
internal sealed class FallbackBackend(IBackend card, IBackend cpu, List<string> warnings) : IBackend
{
    private IBackend _current = card;

    public Backend Kind => _current.Kind;

    public string Device => _current.Device;

    public double[] SumRows(TermProgram terms, Frames frames, int targets, Realizations realizations, RowPass pass) =>
        Try(backend => backend.SumRows(terms, frames, targets, realizations, pass));

    public void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums) => Try(backend =>
    {
        backend.ResampleGroups(groups, realizations, cellSums);
        return cellSums;
    });

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums) =>
        Try(backend =>
        {
            double[] copy = [.. sums];
            backend.Combine(transfer, cells, points, realizations, copy);
            return copy;
        }).CopyTo(sums, 0);

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums) =>
        Try(backend => backend.Solve(layout, points, realizations, sums));

    private double[] Try(Func<IBackend, double[]> step)
    {
        try
        {
            return step(_current);
        }
        catch (DeviceException error)
        {
            warnings.Add($"{error.Message} The CPU took over.");
            _current = cpu;
            return step(cpu);
        }
    }
}
