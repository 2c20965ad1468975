using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sharing;
using MathNet.Numerics.LinearAlgebra;

namespace KllrGpu.Analyses;

/// <summary>
/// The rule-of-thumb width of Ruppert, Sheather &amp; Wand (1995): l = C·[σ²(b − a)/(n·θ)]^⅕, which minimizes the
/// asymptotic squared error of the mean from a to b. The variance σ² and the mean squared curvature θ come from
/// quartics on up to five blocks of a sample, with their number chosen by Mallows' Cp.
/// </summary>
internal static class PlugInWidth
{
    private const int SampleRows = 30_000;
    private const int MostBlocks = 5;
    private const int RowsPerBlock = 20;
    private const int Quartic = 5;

    /// <summary>Null if the rows are too few, or have too few distinct scales. They need keys.</summary>
    public static double? For(RowSource rows, Model model, Kernel kernel, (double Low, double High) range)
    {
        (double[][] all, double count) = Sample(rows, model);
        double[][] sample = Trimmed(all, range);
        count *= (double)sample.Length / all.Length;
        int blocks = Math.Min(MostBlocks, sample.Length / (RowsPerBlock + model.Regressors));
        List<Pilot> pilots = [.. Enumerable.Range(1, blocks).Select(n => Fit(sample, model, n)).OfType<Pilot>()];
        if (pilots.Count == 0)
        {
            return null;
        }

        // Several responses share one width, which minimizes the sum of their errors in units of their own scatter.
        double roughness = Enumerable.Range(0, model.Responses).Average(j => Roughness(pilots, sample.Length, j));

        // C⁵ = ∫k²/(∫k·d²)², for a kernel of unit area and unit width.
        double constant = kernel == Kernel.TopHat ? 144 : 0.5 / Math.Sqrt(Math.PI);
        double span = sample[^1][0] - sample[0][0];
        return span * Math.Min(1, Math.Pow(constant / (count * roughness), 0.2));
    }

    /// <summary>θ/σ² of a response, from the pilot with the least Cp.</summary>
    private static double Roughness(List<Pilot> pilots, int rows, int response)
    {
        double variance = pilots[^1].Squares[response] / (rows - pilots[^1].Parameters);
        Pilot best = pilots.MinBy(pilot => pilot.Squares[response] / variance + 2 * pilot.Parameters)!;
        double ratio = best.Curvatures[response] * (rows - best.Parameters) / best.Squares[response];
        return double.IsFinite(ratio) ? ratio : 0;
    }

    /// <summary>
    /// The rows within the grid's range or the bulk of the sample. A narrow grid alone would show only noise as its
    /// curvature, and a sentinel would bend the quartics.
    /// </summary>
    private static double[][] Trimmed(double[][] sorted, (double Low, double High) range)
    {
        if (sorted.Length == 0)
        {
            return sorted;
        }

        double fence = 10 * (Quantile(0.75) - Quantile(0.25));
        double low = Math.Min(range.Low, Math.Max(Quantile(0.01), Quantile(0.25) - fence));
        double high = Math.Max(range.High, Math.Min(Quantile(0.99), Quantile(0.75) + fence));
        return [.. sorted.Where(row => row[0] >= low && row[0] <= high)];

        double Quantile(double share) => sorted[(int)(share * sorted.Length)][0];
    }

    /// <summary>Rows picked by their keys and sorted, and the Kish count of all.</summary>
    private static (double[][], double) Sample(RowSource rows, Model model)
    {
        double[] totals = rows.Total(3, (sums, block) =>
        {
            for (int row = 0; row < block.Count; row++)
            {
                double weight = model.Weights > 0 ? block[model.WeightColumn][row] : 1;
                sums[0]++;
                sums[1] += weight;
                sums[2] += weight * weight;
            }
        });
        (double count, double weights, double squaredWeights) = (totals[0], totals[1], totals[2]);

        ulong limit = (ulong)(Math.Min(1, SampleRows / count) * ulong.MaxValue);
        double[][] picked = rows.Gather(limit, () => new List<double>(), Pick, all => [[.. all]], Arrays.Concatenate);
        IEnumerable<double[]> sorted = picked[0].Chunk(model.Columns)
            .OrderBy(row => row[0])
            .ThenBy(row => row[model.Regressors]);
        return ([.. sorted], weights / squaredWeights * weights);

        void Pick(List<double> sample, RowBatch block)
        {
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Keys[row] <= limit)
                {
                    sample.AddRange(Enumerable.Range(0, model.Columns).Select(column => block[column][row]));
                }
            }
        }
    }

    /// <summary>Quartics in the scale, with other regressors linear. Curvatures are per span of the sample².</summary>
    private static Pilot? Fit(double[][] sample, Model model, int blocks)
    {
        int size = Quartic + model.Regressors - 1;
        double span = sample[^1][0] - sample[0][0];
        double total = sample.Sum(Weight);
        var pilot = new Pilot(blocks * size, new double[model.Responses], new double[model.Responses]);
        for (int block = 0; block < blocks; block++)
        {
            double[][] rows = sample[(block * sample.Length / blocks)..((block + 1) * sample.Length / blocks)];
            double half = (rows[^1][0] - rows[0][0]) / 2;
            double[] t = [.. rows.Select(row => (row[0] - rows[0][0]) / half - 1)];
            if (t.Distinct().Count() < Quartic)
            {
                return null;
            }

            Matrix<double> design = Matrix<double>.Build.Dense(
                rows.Length, size, (i, term) => Math.Sqrt(Weight(rows[i])) * Term(i, term));
            var factors = design.QR();
            for (int j = 0; j < model.Responses; j++)
            {
                Vector<double> y = Vector<double>.Build.Dense(
                    rows.Length, i => Math.Sqrt(Weight(rows[i])) * Centred(rows, i, model.ResponseColumn(j)));
                Vector<double> c = factors.Solve(y);
                double curvature = rows.Select((row, i) => Weight(row) * Math.Pow(SecondDerivative(c, t[i]), 2)).Sum();
                pilot.Squares[j] += Math.Pow((y - design * c).L2Norm(), 2) * sample.Length / total;
                pilot.Curvatures[j] += Math.Pow(span / half, 4) / total * curvature;
            }

            double Term(int i, int term) =>
                term < Quartic ? Math.Pow(t[i], term) : Centred(rows, i, 1 + term - Quartic);
        }

        return pilot;

        double Weight(double[] row) => model.Weights > 0 ? row[model.WeightColumn] : 1;

        static double SecondDerivative(Vector<double> c, double t) => 2 * c[2] + t * (6 * c[3] + 12 * c[4] * t);

        static double Centred(double[][] rows, int row, int column) => rows[row][column] - rows[0][column];
    }

    private sealed record Pilot(int Parameters, double[] Squares, double[] Curvatures);
}
