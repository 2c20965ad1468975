using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sharing;

namespace KllrGpu.Analyses;

/// <summary>The pass after the fits, which counts the densities and the residuals that figures show.</summary>
internal sealed class Census
{
    private readonly Job _job;
    private readonly Model _model;
    private readonly List<FitResult[]> _fits;
    private readonly DensityTally[] _densities;
    private readonly ResidualTally? _residuals;

    public Census(Job job, List<FitResult[]> fits, RowBatch head)
    {
        (_job, _model, _fits) = (job, job.Columns.Model, fits);
        FitResult[] all = [.. fits.SelectMany(fit => fit)];
        _densities = job.Analysis.Densities
            ? [.. job.Options.Y.Select((name, j) => new DensityTally(all, head, name, _model.ResponseColumn(j)))]
            : [];
        _residuals = job.Analysis.Residuals is { } bins ? new ResidualTally(bins) : null;
    }

    private int Series => _fits[0].Length * _model.Responses;

    /// <summary>
    /// Gives each fit its distributions, and returns the densities. The sources are those of the fits.
    /// </summary>
    public Density[] Take(RowSource[] sources)
    {
        double[][] sums = sources[0].Whole.Reduce(
            sources, Arrays.Fingerprint([.. _fits.SelectMany(part => part).SelectMany(fit => fit.Mean().Values)]),
            () =>
            {
                var shares = new double[][]?[_job.Workers.Threads];
                shares[0] = NewSums();
                SubsetRows.InParallel(sources, (part, rows, thread) => Add(shares[thread] ??= NewSums(), part, rows));
                return shares.OfType<double[][]>().Aggregate(Arrays.Add);
            },
            Arrays.Add);
        for (int part = 0; _residuals is not null && part < _fits.Count; part++)
        {
            double[][] series = [.. sums[1 + part].Chunk(_residuals.Length)];
            foreach (var (width, fit) in _fits[part].Index())
            {
                fit.Distributions = [.. _job.Options.Y.Select((name, j) =>
                    _residuals.Read(name, series[width * _model.Responses + j], _job.Options.Percentiles))];
            }
        }

        return [.. _densities.Zip(sums[0].Chunk(DensityTally.Length), (density, counts) => density.Read(counts))];
    }

    /// <summary>The counts of the densities, and then the sums of each part's residuals.</summary>
    private double[][] NewSums() =>
        [new double[_densities.Length * DensityTally.Length],
            .. _fits.Select(_ => new double[Series * (_residuals?.Length ?? 0)])];

    private void Add(double[][] sums, int part, RowBatch rows)
    {
        for (int j = 0; j < _densities.Length; j++)
        {
            _densities[j].Add(sums[0].AsSpan(j * DensityTally.Length, DensityTally.Length), rows);
        }

        if (_residuals is null)
        {
            return;
        }

        Span<double> residuals = stackalloc double[rows.Count];
        for (int i = 0; i < Series; i++)
        {
            (int width, int j) = Math.DivRem(i, _model.Responses);
            _fits[part][width].Lines.Residuals(rows, j, _model.ResponseColumn(j), residuals);
            _residuals.Add(sums[1 + part].AsSpan(i * _residuals.Length), residuals, _model.Weights > 0
                ? rows[_model.WeightColumn]
                : []);
        }
    }
}
