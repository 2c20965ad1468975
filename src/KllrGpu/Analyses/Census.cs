using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;

namespace KllrGpu.Analyses;

/// <summary>The pass after the fits, which counts the densities and the residuals that figures show.</summary>
internal sealed class Census
{
    private readonly Job _job;
    private readonly Model _model;
    private readonly List<FitResult[]> _fits;
    private readonly DensityTally[] _densities;
    private readonly ResidualTally? _residuals;

    /// <summary>Each thread's sums: those of the densities, and then those of each part.</summary>
    private readonly double[]?[][] _sums;

    public Census(Job job, List<FitResult[]> fits, RowBatch head)
    {
        (_job, _model, _fits) = (job, job.Columns.Model, fits);
        FitResult[] all = [.. fits.SelectMany(fit => fit)];
        _densities = job.Analysis.Densities
            ? [.. job.Options.Y.Select((name, j) => new DensityTally(all, head, name, _model.ResponseColumn(j)))]
            : [];
        _residuals = job.Analysis.Residuals is { } bins ? new ResidualTally(bins) : null;
        _sums = [.. Enumerable.Range(0, job.Workers.Threads).Select(_ => new double[]?[1 + fits.Count])];
    }

    public void Add(int part, RowBatch rows, int thread)
    {
        double[] counts = _sums[thread][0] ??= new double[_densities.Length * DensityTally.Length];
        for (int j = 0; j < _densities.Length; j++)
        {
            _densities[j].Add(counts.AsSpan(j * DensityTally.Length, DensityTally.Length), rows);
        }

        if (_residuals is null)
        {
            return;
        }

        int series = _fits[part].Length * _model.Responses;
        double[] sums = _sums[thread][1 + part] ??= new double[series * _residuals.Length];
        Span<double> residuals = stackalloc double[rows.Count];
        for (int i = 0; i < series; i++)
        {
            (int width, int j) = Math.DivRem(i, _model.Responses);
            _fits[part][width].Lines.Residuals(rows, j, _model.ResponseColumn(j), residuals);
            _residuals.Add(sums.AsSpan(i * _residuals.Length), residuals, _model.Weights > 0 ? rows[_model.WeightColumn] : []);
        }
    }

    /// <summary>Gives each fit its distributions, and returns the densities.</summary>
    public Density[] Finish()
    {
        for (int part = 0; _residuals is not null && part < _fits.Count; part++)
        {
            foreach (var (width, fit) in _fits[part].Index())
            {
                fit.Distributions = [.. _job.Options.Y.Select((name, j) => _residuals.Read(
                    name, Total(1 + part, width * _model.Responses + j, _residuals.Length), _job.Options.Percentiles))];
            }
        }

        return [.. _densities.Select((density, j) => density.Read(Total(0, j, DensityTally.Length)))];
    }

    private double[] Total(int owner, int series, int length)
    {
        var total = new double[length];
        foreach (double[] sums in _sums.Select(thread => thread[owner]).OfType<double[]>())
        {
            for (int i = 0; i < length; i++)
            {
                total[i] += sums[series * length + i];
            }
        }

        return total;
    }
}
