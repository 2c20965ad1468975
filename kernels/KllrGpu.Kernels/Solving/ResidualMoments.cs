namespace KllrGpu.Kernels;

/// <summary>
/// Moments and covariances of the residuals r = z − level change − slope change·u, expanded in the sums. Their
/// weights v hold no errors.
/// </summary>
internal static class ResidualMoments<TDoubles, TInts>
    where TDoubles : struct, IBuffer<double>
    where TInts : struct, IBuffer<int>
{
    /// <summary>mₙ = Σv·rⁿ/Σv, skewness = m₃/m₂^1.5 and kurtosis = m₄/m₂².</summary>
    public static void Moments(WindowSums<TDoubles, TInts> sums, Strided<TDoubles> solution, int response)
    {
        var at = new SolutionIndex(sums.Index.Model, sums.Index.Order);
        RemoveSlopes(sums, solution, response);
        double shift = -solution[at.LevelChange(response)], rounding = solution[at.RoundingVariance(response)];
        bool scattered = solution[at.Variance(response)] > rounding;
        for (int n = 1; n <= at.Order; n++)
        {
            double moment = 0.0, magnitude = 0.0, binomial = 1.0;
            for (int k = n; k >= 0; k--)
            {
                moment += binomial * solution[at.Centred(k)];
                magnitude += Math.Abs(binomial) * solution[at.Magnitude(k)];
                binomial *= shift * k / (n - k + 1);
            }

            bool even = (n & 1) == 0;
            solution[at.Moment(response, n)] = even ? Math.Max(moment, 0.0) : moment;
            if (even && scattered && magnitude > Precision.MomentCancellation * moment)
            {
                solution[SolutionIndex.Refit] = 1.0;
            }
        }

        double m2 = solution[at.Moment(response, 2)];
        if (scattered && m2 > rounding)
        {
            solution[at.Skewness(response)] = solution[at.Moment(response, 3)] / m2 / Math.Sqrt(m2);
            solution[at.Kurtosis(response)] = solution[at.Moment(response, 4)] / m2 / m2;
        }

        // A truncated expansion omits the square of the slope change, so that must be negligible.
        if (sums.Index.Truncated != 0 && SlopeProduct(sums, solution, response, response) > 1e-14 * m2 + rounding)
        {
            solution[SolutionIndex.Refit] = 1.0;
        }
    }

    /// <summary>covariance = [Σv(rⱼ − r̄ⱼ)(rₖ − r̄ₖ)/Σv] / [1 − Σv²/(Σv)²], and the correlation from it.</summary>
    public static void Covariances(WindowSums<TDoubles, TInts> sums, Strided<TDoubles> solution)
    {
        var at = new SolutionIndex(sums.Index.Model, sums.Index.Order);
        for (int k = 0; k < at.Model.Responses; k++)
        {
            if (solution[at.SingularRegressor(k)] >= 0.0)
            {
                continue;
            }

            double rounding = solution[at.RoundingVariance(k)], variance = Covariance(sums, solution, k, k);
            bool scattered = solution[at.Variance(k)] > rounding && variance > rounding;
            solution[at.PlainVariance(k)] = (scattered ? variance : 0.0) - Noise(sums, k);
            for (int j = 0; j < k; j++)
            {
                if (solution[at.SingularRegressor(j)] < 0.0)
                {
                    double covariance = Covariance(sums, solution, j, k);
                    double first = solution[at.PlainVariance(j)], second = solution[at.PlainVariance(k)];
                    solution[at.Covariance(j, k)] = sums.Unbiased(0, covariance);
                    if (first > 0.0 && second > 0.0)
                    {
                        // Only rounding takes a plain correlation past 1. A corrected one may truly lie there.
                        double bound = Noise(sums, j) + Noise(sums, k) > 0.0 ? double.MaxValue : 1.0;
                        double correlation = covariance / (Math.Sqrt(first) * Math.Sqrt(second));
                        solution[at.Correlation(j, k)] = Math.Max(-bound, Math.Min(bound, correlation));
                    }
                }
            }
        }
    }

    /// <summary>Σv·e²/Σv if correlations are corrected for noise, else 0.</summary>
    private static double Noise(WindowSums<TDoubles, TInts> sums, int response)
    {
        int entry = sums.Index.PlainNoise(sums.Entry(SumIndex.Weighting(response)));
        return sums.Entry(entry) >= 0 ? sums.Sum(entry) / sums.Weight(0) : 0.0;
    }

    private static double Covariance(WindowSums<TDoubles, TInts> sums, Strided<TDoubles> solution, int j, int k)
    {
        var at = new SolutionIndex(sums.Index.Model, sums.Index.Order);
        int first = sums.Index.Residual(j), second = sums.Index.Residual(k);
        double covariance = sums.Covariance(0, first, second) + SlopeProduct(sums, solution, j, k);
        for (int a = 0; a < at.Model.Regressors; a++)
        {
            covariance -= solution[at.SlopeChange(j, a)] * sums.Covariance(0, SumIndex.Offset(a), second)
                + solution[at.SlopeChange(k, a)] * sums.Covariance(0, SumIndex.Offset(a), first);
        }

        return covariance;
    }

    /// <summary>The covariance of slope change·u between two responses.</summary>
    private static double SlopeProduct(WindowSums<TDoubles, TInts> sums, Strided<TDoubles> solution, int j, int k)
    {
        var at = new SolutionIndex(sums.Index.Model, sums.Index.Order);
        double product = 0.0;
        for (int a = 0; a < at.Model.Regressors; a++)
        {
            for (int b = 0; b < at.Model.Regressors; b++)
            {
                product += solution[at.SlopeChange(j, a)] * solution[at.SlopeChange(k, b)]
                    * sums.Covariance(0, SumIndex.Offset(a), SumIndex.Offset(b));
            }
        }

        return product;
    }

    /// <summary>The means of (z − slope change·u)ⁿ for every order, by the multinomial theorem.</summary>
    private static void RemoveSlopes(WindowSums<TDoubles, TInts> sums, Strided<TDoubles> solution, int response)
    {
        var at = new SolutionIndex(sums.Index.Model, sums.Index.Order);
        for (int n = 0; n <= at.Order; n++)
        {
            solution[at.Centred(n)] = 0.0;
            solution[at.Magnitude(n)] = 0.0;
        }

        for (int term = 0; term < sums.Index.MomentTerms; term++)
        {
            int entry = sums.Index.MomentTerm(response, term), degree = sums.Entry(entry + 1);
            double value = sums.Sum(entry) / sums.Weight(0);
            for (int a = 0; a < at.Model.Regressors; a++)
            {
                for (int power = 1; power <= sums.Entry(entry + 2 + a); power++)
                {
                    degree++;
                    value *= -solution[at.SlopeChange(response, a)] * degree / power;
                }
            }

            solution[at.Centred(degree)] += value;
            solution[at.Magnitude(degree)] += Math.Abs(value);
        }
    }
}
