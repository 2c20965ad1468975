using KllrGpu.Backends.Cpu;
using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>
/// CUDA or OpenCL devices, or the emulator, through ILGPU. They take batches of rows in turn, and divide the
/// realizations of groups. The first does the rest. Whatever runs out of memory is tried again in smaller pieces.
/// </summary>
internal sealed class DeviceBackend(IReadOnlyList<DeviceInfo> devices, CancellationToken cancellation) : IBackend
{
    public DeviceLimits Limits { get; private set; } = devices.Select(DeviceLimits.For).MinBy(each => each.Scratch)!;

    public Backend Kind => devices[0].Backend;

    public string Device => string.Join(" + ", devices.Select(device => device.Name));

    public IReadOnlyList<DeviceInfo> Devices => devices;

    public int MostBatches => devices.Count * Limits.Batches;

    /// <summary>These fill a GPU, and the batches of a few threads stay in cache until they are uploaded.</summary>
    public int MostBatchRows => 1 << 17;

    /// <summary>Adding a row to its cell costs less than sending it to a device, so the host does that.</summary>
    public ICellCollector StartSummary(CellScheme scheme, Frames pivot) =>
        CpuBackend.Create(new Workers(1, cancellation)).StartSummary(scheme, pivot);

    public IRowSums StartRowSums(TermProgram terms, Frames frames, int targets, Realizations realizations) =>
        new SharedRowSums(this, terms, frames, targets, realizations);

    public void CombineGroups(
        TransferProgram transfer, GroupSums groups, Frames points, Realizations realizations, double[] sums) =>
        AddCells(transfer, points, realizations, sums, combiner => combiner.Add(groups));

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums) =>
        AddCells(transfer, points, realizations, sums, combiner => combiner.Add(cells));

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums)
    {
        int perPoint = layout.Sums.Count * realizations.Stride;
        return Retry(() => SolveInSlices(0, layout, points, realizations, (solver, work, first, count, solutions) =>
            solver.Solve(work.Upload<double>(sums.AsSpan(first * perPoint, count * perPoint)), solutions)));
    }

    public double[] SumAndSolve(SummaryParts summary, SumLayout layout, Frames points, Realizations realizations)
    {
        // Sums that were resampled elsewhere would be uploaded whole to each device, so one takes them all.
        Realizations[] shares = summary.Cells is null ? Divide(realizations, devices.Count) : [realizations];
        double[][] solved = Retry(() => OnEach(shares.Length, device => SolveInSlices(
            device, layout, points, shares[device], (solver, _, _, _, solutions) => solver.Solve(summary, solutions))));
        if (solved is [var all])
        {
            return all;
        }

        int lines = points.Count * layout.Solution.Length;
        var joined = new double[checked(lines * realizations.Stride)];
        foreach ((Realizations share, double[] own) in shares.Zip(solved))
        {
            for (int line = 0, start = share.First - realizations.First; line < lines; line++)
            {
                Array.Copy(own, line * share.Stride, joined, line * realizations.Stride + start, share.Stride);
            }
        }

        return joined;
    }

    public DeviceWork StartWork(int device) => new(devices[device], Limits, cancellation);

    /// <summary>Runs a step on the devices. If it finds too little memory, later steps take smaller pieces.</summary>
    /// <exception cref="ReadAgainException">The step must be started anew.</exception>
    public void Guard(Action step)
    {
        try
        {
            DeviceSession.Guard(devices, step);
        }
        catch (DeviceMemoryException error)
        {
            Limits = Limits.Halved() ?? throw new DeviceException(
                $"The device '{Device}' has too little free memory, even for the smallest batches.", error);
            throw new ReadAgainException();
        }
    }

    /// <summary>Cuts realizations into at most some shares of whole strips.</summary>
    private static Realizations[] Divide(Realizations all, int most)
    {
        int each = new Realizations(0, (all.Count + most - 1) / most).Stride;
        return [.. Enumerable.Range(0, (all.Count + each - 1) / each)
            .Select(share => new Realizations(all.First + share * each, Math.Min(each, all.Count - share * each)))];
    }

    private void AddCells(
        TransferProgram transfer, Frames points, Realizations realizations, double[] sums, Action<DeviceCombiner> add)
    {
        int perPoint = transfer.TargetSums * realizations.Stride;
        Retry(() =>
        {
            // The sums change only when every slice has succeeded.
            double[] copy = [.. sums];
            foreach ((int first, int count) in Limits.Slices(points.Count, perPoint))
            {
                using DeviceWork work = StartWork(0);
                Span<double> own = copy.AsSpan(first * perPoint, count * perPoint);
                DeviceArray<double> totals = work.Array<double>();
                add(new(work, transfer, points.Slice(first, count), realizations, totals.Upload(work.Copy, own)));
                totals.Download(work.Compute, own);
            }

            return copy;
        }).CopyTo(sums, 0);
    }

    private double[] SolveInSlices(
        int device, SumLayout layout, Frames points, Realizations realizations, SolveSlice solve)
    {
        int length = layout.Solution.Length * realizations.Stride;
        var solutions = new double[checked(points.Count * length)];
        long largest = Math.Max(length, layout.Sums.Count * realizations.Stride);
        foreach ((int first, int count) in Limits.Slices(points.Count, largest))
        {
            using DeviceWork work = StartWork(device);
            var solver = new DeviceSolver(work, layout, points.Slice(first, count), realizations);
            solve(solver, work, first, count, solutions.AsSpan(first * length, count * length));
        }

        return solutions;
    }

    /// <summary>Runs a step on the threads of the first devices. All have stopped when it returns or throws.</summary>
    private T[] OnEach<T>(int count, Func<int, T> step)
    {
        var results = new T[count];
        Task.WhenAll(Enumerable.Range(0, count).Select(device =>
            DeviceThread.Of(devices[device]).After(Task.CompletedTask, () => results[device] = step(device))))
            .GetAwaiter().GetResult();
        return results;
    }

    private T Retry<T>(Func<T> attempt) => ReadAgainException.Retry(() =>
    {
        T result = default!;
        Guard(() => result = attempt());
        return result;
    });

    private delegate void SolveSlice(DeviceSolver solver, DeviceWork work, int first, int count, Span<double> solved);
}
