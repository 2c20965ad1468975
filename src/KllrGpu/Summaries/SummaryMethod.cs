using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>A window's sums as those of the loose rows, taken directly, plus those of the cells.</summary>
/// <param name="summary">The summary.</param>
/// <param name="rows">Its rows, unless they are gone. Poisson counts need them.</param>
/// <param name="groupSeed">The seed of the groups' counts, or null for Poisson counts.</param>
internal sealed class SummaryMethod(CellSummary summary, RowSource? rows, ulong? groupSeed) : IMethod
{
    /// <summary>The points that name their own realization are summed this many at a time.</summary>
    private const int MostOwnPoints = 64;

    private GroupSums? _groups;
    private CellSums? _resampled;

    public CellSums Totals { get; } = summary.Totals(summary.Cells);

    public long BytesPerRealization => groupSeed is null ? sizeof(double) * (long)Totals.Values.Length : 0;

    // Each batch of Poisson counts costs a pass over the rows. One of groups costs only the kernel's polynomials.
    public int PreferredBatch => groupSeed is null ? 10_240 : 512;

    public bool ResamplesRows => groupSeed is null;

    public long GroupWork => groupSeed is null ? 0 : (long)Totals.Values.Length * summary.Groups;

    public RowSource? Rows => rows;

    /// <summary>The loose rows. Those of clusters are counted as the rest of their group is.</summary>
    private RowBatch Loose => field ??= groupSeed is { } seed && summary.Scheme.HasClusters
        ? WithKeys(summary.Loose, key => ClusterKey(seed, CellSorter.GroupOf(key, summary.Groups)))
        : summary.Loose;

    public async Task<double[]> Sum(IBackend backend, Frames points, Realizations realizations)
    {
        if (realizations.Count == 0 && points[0][Frame.Realization] < 0)
        {
            return Sum(backend, points, realizations, Totals);
        }

        if (groupSeed is not { } seed)
        {
            CellSums cells = realizations.Count > 0 ? await Resample(backend, realizations) : _resampled!;
            return Sum(backend, points, realizations, cells);
        }

        double[] sums = SumLoose(backend, points, realizations);
        _groups ??= Groups(seed);
        if (realizations.Count > 0)
        {
            backend.CombineGroups(summary.Layout.ToPoints, _groups, points, realizations, sums);
        }
        else
        {
            AddOwnRealizations(backend, _groups, points, sums);
        }

        return sums;
    }

    public async Task<double[]?> SumAndSolve(
        IBackend backend, SumLayout layout, Frames points, Realizations realizations)
    {
        if (realizations.Count == 0)
        {
            return null;
        }

        SummaryParts parts = groupSeed is { } seed
            ? new(summary.Layout.ToPoints, Loose, _groups ??= Groups(seed), null)
            : new(summary.Layout.ToPoints, Loose, null, await Resample(backend, realizations));
        return backend.SumAndSolve(parts, layout, points, realizations);
    }

    /// <summary>The sums of each point, from sums of the cells that are at hand.</summary>
    public double[] Sum(IBackend backend, Frames points, Realizations realizations, CellSums cells)
    {
        double[] sums = SumLoose(backend, points, realizations);
        backend.Combine(summary.Layout.ToPoints, cells, points, realizations, sums);
        return sums;
    }

    // A cell is far narrower than a kernel, so if any of its rows is near, its first or last is.
    public Task<double[]> Mark(int points, Action<ReadOnlySpan<double>, double[]> mark)
    {
        var marks = new double[points];
        mark(KnownScales(), marks);
        return Task.FromResult(marks);
    }

    public IMethod For(SumLayout other) => new SummaryMethod(summary.Serving(other), null, null);

    public IMethod? Alone() => groupSeed is null ? null : new SummaryMethod(summary, null, groupSeed);

    public double[] KnownScales() =>
        [.. summary.Loose[0], .. summary.Cells.SelectMany(cell => new[] { cell.Low, cell.High })];

    /// <summary>A group of clusters is a fair sample of all the rows, so it takes a Poisson count as a whole.</summary>
    private static ulong ClusterKey(ulong seed, int group) => Counts.Key(Counts.Key(2, seed), (ulong)group);

    private static RowBatch WithKeys(RowBatch rows, Func<ulong, ulong> change)
    {
        var copy = new RowBatch(rows.Columns, rows.Count);
        copy.Append(rows, 0, rows.Count);
        Array.ConvertAll(copy.Keys, change.Invoke).CopyTo(copy.Keys, 0);
        return copy;
    }

    private double[] SumLoose(IBackend backend, Frames points, Realizations realizations) =>
        DirectMethod.Pass(backend, summary.Layout.Points, points, realizations).Over(Loose);

    /// <summary>Each point takes the one realization that it names, out of the strip that holds it.</summary>
    private void AddOwnRealizations(IBackend backend, GroupSums groups, Frames points, double[] sums)
    {
        const int Strip = Realizations.Strip;
        int count = sums.Length / points.Count;
        foreach (int[] some in Enumerable.Range(0, points.Count).GroupBy(point => Own(point) / Strip)
            .SelectMany(sharing => sharing.Chunk(MostOwnPoints)))
        {
            var strips = new double[some.Length * count * Strip];
            var strip = new Realizations(Own(some[0]) / Strip * Strip, Strip);
            backend.CombineGroups(summary.Layout.ToPoints, groups, points.Pick([.. some]), strip, strips);
            for (int line = 0; line < some.Length * count; line++)
            {
                int point = some[line / count];
                sums[point * count + line % count] += strips[line * Strip + Own(point) % Strip];
            }
        }

        int Own(int point) => (int)points[point][Frame.Realization];
    }

    private async Task<CellSums> Resample(IBackend backend, Realizations realizations)
    {
        if (_resampled?.Realizations == realizations)
        {
            return _resampled;
        }

        _resampled = null;
        double[] values = await rows!.Read(new RowSumsPass(
            backend, summary.Layout.Terms, Totals.Frames, summary.Cells.Count, realizations,
            () => new CellSorter(summary.Binning, summary.Cells, 1))
        {
            BatchRows = summary.BatchRows,
        });
        return _resampled = new CellSums(Totals.Frames, realizations, values);
    }

    private GroupSums Groups(ulong seed)
    {
        int cells = summary.Cells.Count, groups = summary.Groups;
        var keys = new ulong[cells * groups];
        for (int cell = 0; cell < cells; cell++)
        {
            ulong stream = Counts.Key(Counts.Key(1, seed), (ulong)summary.Cells[cell].Bounds.Identity);
            for (int group = 0; group < groups; group++)
            {
                keys[cell * groups + group] = summary.Scheme.HasClusters
                    ? ClusterKey(seed, group)
                    : (Counts.Key(stream, (ulong)group / 2) & ~1UL) | ((ulong)group & 1);
            }
        }

        Draw draw = summary.Scheme.HasClusters ? Draw.Poisson : Draw.Paired;
        return new GroupSums(Totals.Frames, groups, [.. summary.Cells.Select(cell => cell.Sums)], keys, draw);
    }
}
