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

    /// <summary>
    /// Returns null if the rows in the range are too few, or have too few distinct scales. They need keys.
    /// </summary>
    public static double? For(RowSource rows, Model model, Kernel kernel, (double Low, double High) range)
    {
        (double[][] sample, double count) = Sample(rows, model, range);
        int blocks = Math.Min(MostBlocks, sample.Length / (RowsPerBlock + model.Regressors));
        List<Pilot> pilots = [.. Enumerable.Range(1, blocks).Select(n => Fit(sample, model, n)).OfType<Pilot>()];
        if (pilots.Count == 0)
        {
            return null;
        }

        // Several responses share one width, which minimizes the sum of their errors in units of their own scatter.
        double roughness = Enumerable.Range(0, model.Responses).Average(j =>
        {
            double variance = pilots[^1].Squares[j] / (sample.Length - pilots[^1].Parameters);
            Pilot best = pilots.MinBy(pilot => pilot.Squares[j] / variance + 2 * pilot.Parameters)!;
            double ratio = best.Curvatures[j] * (sample.Length - best.Parameters) / best.Squares[j];
            return double.IsFinite(ratio) ? ratio : 0;
        });

        // C⁵ = ∫k²/(∫k·d²)², for a kernel of unit area and unit width.
        double span = sample[^1][0] - sample[0][0], constant = kernel == Kernel.TopHat ? 144 : 0.5 / Math.Sqrt(Math.PI);
        return span * Math.Min(1, Math.Pow(constant / (count * roughness), 0.2));
    }

    /// <summary>Rows in the range, picked by their keys and sorted, and the Kish count of all that are in it.</summary>
    private static (double[][], double) Sample(RowSource rows, Model model, (double Low, double High) range)
    {
        double[] totals = rows.Total(3, (sums, block) =>
        {
            for (int row = 0; row < block.Count; row++)
            {
                double inside = InRange(block, row) ? 1 : 0;
                double weight = model.Weights > 0 ? block[model.WeightColumn][row] : 1;
                (sums[0], sums[1], sums[2]) =
                    (sums[0] + inside, sums[1] + inside * weight, sums[2] + inside * weight * weight);
            }
        });
        ulong limit = (ulong)(Math.Min(1, SampleRows / totals[0]) * ulong.MaxValue);
        double[] picked =
            rows.Gather(limit, () => new List<double>(), Pick, sample => [[.. sample]], Arrays.Concatenate)[0];
        double[][] sorted =
            [.. picked.Chunk(model.Columns).OrderBy(row => row[0]).ThenBy(row => row[model.Regressors])];
        return (sorted, totals[1] / totals[2] * totals[1]);

        void Pick(List<double> sample, RowBatch block)
        {
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Keys[row] <= limit && InRange(block, row))
                {
                    sample.AddRange(Enumerable.Range(0, model.Columns).Select(column => block[column][row]));
                }
            }
        }

        bool InRange(RowBatch block, int row) => block.Values[row] >= range.Low && block.Values[row] <= range.High;
    }

    /// <summary>
    /// Quartics in the scale, with any other regressors linear. Curvatures are per span of the sample².
    /// </summary>
    private static Pilot? Fit(double[][] sample, Model model, int blocks)
    {
        int size = Quartic + model.Regressors - 1;
        double span = sample[^1][0] - sample[0][0], total = sample.Sum(Weight);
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

            Matrix<double> design = Matrix<double>.Build.Dense(rows.Length, size, (i, term) =>
                Math.Sqrt(Weight(rows[i])) * (term < Quartic
                    ? Math.Pow(t[i], term)
                    : Centred(rows, i, 1 + term - Quartic)));
            var factors = design.QR();
            for (int j = 0; j < model.Responses; j++)
            {
                Vector<double> y = Vector<double>.Build.Dense(
                    rows.Length, i => Math.Sqrt(Weight(rows[i])) * Centred(rows, i, model.ResponseColumn(j)));
                Vector<double> c = factors.Solve(y);
                pilot.Squares[j] += Math.Pow((y - design * c).L2Norm(), 2) * sample.Length / total;
                pilot.Curvatures[j] += Math.Pow(span / half, 4) / total
                    * rows.Select(
                        (row, i) => Weight(row) * Math.Pow(2 * c[2] + t[i] * (6 * c[3] + 12 * c[4] * t[i]), 2)).Sum();
            }
        }

        return pilot;

        double Weight(double[] row) => model.Weights > 0 ? row[model.WeightColumn] : 1;

        static double Centred(double[][] rows, int row, int column) => rows[row][column] - rows[0][column];
    }

    private sealed record Pilot(int Parameters, double[] Squares, double[] Curvatures);
}
