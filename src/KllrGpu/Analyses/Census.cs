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

    /// <summary>Gives each fit its distributions, and returns the densities, from the rows of each part.</summary>
    public Density[] Take(RowSource[] sources)
    {
        IEnumerable<double> means = _fits.SelectMany(part => part).SelectMany(fit => fit.Mean().Values);
        double fingerprint = Arrays.Fingerprint([.. means]);
        double[][] sums = sources[0].Whole.Reduce(sources, fingerprint, () => Count(sources), Arrays.Add);
        if (_residuals is not null)
        {
            for (int part = 0; part < _fits.Count; part++)
            {
                Describe(_fits[part], _residuals, sums[1 + part]);
            }
        }

        return [.. _densities.Zip(sums[0].Chunk(DensityTally.Length), (density, counts) => density.Read(counts))];
    }

    private double[][] Count(RowSource[] sources)
    {
        var shares = new double[][]?[_job.Workers.Threads];
        shares[0] = NewSums();
        SubsetRows.InParallel(sources, (part, rows, thread) => Add(shares[thread] ??= NewSums(), part, rows));
        return shares.OfType<double[][]>().Aggregate(Arrays.Add);
    }

    /// <summary>Gives a part's fit at each width the distribution of each response.</summary>
    private void Describe(FitResult[] fits, ResidualTally tally, double[] sums)
    {
        FitOptions options = _job.Options;
        IEnumerable<double[][]> byWidth = sums.Chunk(tally.Length).Chunk(_model.Responses);
        foreach ((FitResult fit, double[][] series) in fits.Zip(byWidth))
        {
            fit.Distributions = [.. options.Y.Select((name, j) => tally.Read(name, series[j], options.Percentiles))];
        }
    }

    /// <summary>The counts of the densities, and then the sums of each part's residuals.</summary>
    private double[][] NewSums() =>
    [
        new double[_densities.Length * DensityTally.Length],
        .. _fits.Select(_ => new double[Series * (_residuals?.Length ?? 0)]),
    ];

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

        ReadOnlySpan<double> weights = _model.Weights > 0 ? rows[_model.WeightColumn] : [];
        Span<double> residuals = stackalloc double[rows.Count];
        for (int i = 0; i < Series; i++)
        {
            (int width, int j) = Math.DivRem(i, _model.Responses);
            _fits[part][width].Lines[j].Residuals(rows, _model.ResponseColumn(j), residuals);
            _residuals.Add(sums[1 + part].AsSpan(i * _residuals.Length), residuals, weights);
        }
    }
}
