using System.Runtime.ExceptionServices;
using KllrGpu.Execution;
using KllrGpu.Kernels.Device;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Deals batches of rows to devices in turn. The totals stay on the devices if they fit. Otherwise each batch is
/// summed for some targets and realizations at a time, and the host keeps the totals.
/// </summary>
internal sealed class SharedRowSums : IRowSums, IDisposable
{
    private const int Strip = Realizations.Strip;

    private readonly DeviceBackend _backend;
    private readonly TermProgram _terms;
    private readonly Frames _frames;
    private readonly Realizations _realizations;
    private readonly Slice[] _slices;
    private readonly int _targets;
    private readonly DeviceFeed[] _feeds;
    private readonly (DeviceWork Work, DeviceRowSums Sums)?[] _open;
    private double[]? _sums;
    private long _batches;

    public SharedRowSums(DeviceBackend backend, TermProgram terms, Frames frames, int targets, Realizations all)
    {
        (_backend, _terms, _frames, _targets, _realizations) = (backend, terms, frames, targets, all);
        int sums = terms.Shape.Sums, across = all.Count > 0 ? Strip : ReduceKernel.Shares;
        DeviceLimits limits = backend.Limits.ForTotals;
        _feeds = [.. backend.Devices.Select((_, device) => new DeviceFeed(backend, device))];
        _open = new (DeviceWork, DeviceRowSums)?[_feeds.Length];
        _slices =
        [
            .. from some in limits.Slices(targets, (long)sums * across)
               from strips in limits.Slices((all.Stride + Strip - 1) / Strip, some.Count * sums * Strip)
               let first = strips.First * Strip
               select new Slice(
                   some.First, some.Count, new(all.First + first, Math.Min(strips.Count * Strip, all.Count - first))),
        ];
    }

    private double[] Sums => _sums ??= new double[checked(_targets * _terms.Shape.Sums * _realizations.Stride)];

    public Action Prepare(RowBatch rows, RowOrder order, int thread)
    {
        long round = _batches;
        int device = (int)((round + thread) % _feeds.Length);
        try
        {
            DeviceBatch batch = _feeds[device].Upload(rows, order);
            return () => _backend.Guard(() => Queue(device, round, batch, order.Segments));
        }
        catch (Exception error)
        {
            // Several threads may meet one fault, which must be acted on only once.
            return () => _backend.Guard(ExceptionDispatchInfo.Capture(error).Throw);
        }
    }

    public double[] Finish()
    {
        _backend.Guard(() =>
        {
            for (int device = 0; device < _feeds.Length; device++)
            {
                _feeds[device].Wait();
                Collect(device, _slices[0]);
            }
        });
        return Sums;
    }

    public void Dispose()
    {
        Array.ForEach(_feeds, feed => feed.Abandon());
        Array.ForEach(_open, open => open?.Work.Dispose());
        Array.ForEach(_feeds, feed => feed.Dispose());
    }

    private void Queue(int device, long round, DeviceBatch batch, Segment[] segments)
    {
        _batches++;
        _feeds[device].Queue(batch, round, () =>
        {
            foreach (Slice slice in _slices)
            {
                DeviceRowSums sums = (_open[device] ??= Open(device, slice)).Sums;
                if (_slices.Length == 1)
                {
                    sums.Add(batch, segments);
                }
                else
                {
                    sums.Add(batch, slice.Own(segments));
                    Collect(device, slice);
                }
            }
        });

        // The host has one copy of the totals, which devices must add to in a fixed order.
        if (_slices.Length > 1)
        {
            _feeds[device].Wait();
        }
    }

    private (DeviceWork, DeviceRowSums) Open(int device, Slice slice)
    {
        DeviceWork work = _backend.StartWork(device);
        try
        {
            return (work, new DeviceRowSums(work, _terms, _frames, slice.Targets, slice.Realizations));
        }
        catch
        {
            work.Dispose();
            throw;
        }
    }

    /// <summary>Moves a device's totals, if it has any, to the host.</summary>
    private void Collect(int device, Slice slice)
    {
        if (_open[device] is not (var work, var own))
        {
            return;
        }

        double[] totals = own.Finish();
        _open[device] = null;
        work.Dispose();
        if (_sums is null && _slices.Length == 1)
        {
            _sums = totals;
            return;
        }

        (int stride, int width) = (_realizations.Stride, slice.Realizations.Stride);
        int start = slice.FirstTarget * _terms.Shape.Sums * stride + slice.Realizations.First - _realizations.First;
        for (int line = 0; line < slice.Targets * _terms.Shape.Sums; line++)
        {
            Arrays.AddInto(Sums.AsSpan(start + line * stride), totals.AsSpan(line * width, width));
        }
    }

    private sealed record Slice(int FirstTarget, int Targets, Realizations Realizations)
    {
        /// <summary>The segments of these targets, which are then numbered from 0.</summary>
        public Segment[] Own(Segment[] segments) =>
        [
            .. segments.Where(segment => segment.Target >= FirstTarget && segment.Target < FirstTarget + Targets)
                .Select(segment => segment with { Target = segment.Target - FirstTarget }),
        ];
    }
}
