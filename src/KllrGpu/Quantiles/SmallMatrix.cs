namespace KllrGpu.Quantiles;

/// <summary>A symmetric matrix over the coefficients of a polynomial, of which the lower triangle is held.</summary>
internal sealed class SmallMatrix(Coefficients[] rows)
{
    /// <summary>A pivot below this share of its diagonal is rounding.</summary>
    private const double Singular = 1e-13;

    private readonly Coefficients[] _rows = rows;

    public double this[int row, int column] => _rows[row][column];

    /// <summary>The matrix whose entries a function gives, for rows that are at least their columns.</summary>
    public static SmallMatrix Of(int size, Func<int, int, double> entry)
    {
        var rows = new Coefficients[size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                rows[row] = rows[row].With(column, entry(row, column));
            }
        }

        return new SmallMatrix(rows);
    }

    /// <summary>M plus a multiple of another matrix.</summary>
    public SmallMatrix Plus(double factor, SmallMatrix other)
    {
        var sum = new Coefficients[_rows.Length];
        for (int row = 0; row < sum.Length; row++)
        {
            sum[row] = _rows[row] + factor * other._rows[row];
        }

        return new SmallMatrix(sum);
    }

    /// <summary>vᵀ·M·v.</summary>
    public double Along(Coefficients vector)
    {
        double sum = 0;
        for (int row = 0; row < _rows.Length; row++)
        {
            sum += vector[row] * (2 * _rows[row].Dot(vector) - this[row, row] * vector[row]);
        }

        return sum;
    }

    /// <summary>Cholesky's L, with L·Lᵀ = M. A direction in which M is singular gets a column of zeros.</summary>
    public Triangle Root()
    {
        var columns = new Coefficients[_rows.Length];
        for (int column = 0; column < _rows.Length; column++)
        {
            Coefficients rest = default;
            for (int row = column; row < _rows.Length; row++)
            {
                double entry = this[row, column];
                for (int before = 0; before < column; before++)
                {
                    entry -= columns[before][row] * columns[before][column];
                }

                rest = rest.With(row, entry);
            }

            columns[column] =
                rest[column] > Singular * this[column, column] ? 1 / Math.Sqrt(rest[column]) * rest : default;
        }

        return new Triangle(columns);
    }
}

/// <summary>A lower triangular matrix L. Solutions leave out the directions whose columns are 0.</summary>
internal sealed record Triangle(Coefficients[] Columns)
{
    public bool IsSingular => Columns.Contains(default);

    /// <summary>L⁻¹·v. If L is the root of the covariance of v, these are independent standard deviations.</summary>
    public Coefficients Standardize(Coefficients vector)
    {
        Coefficients solution = default;
        for (int k = 0; k < Columns.Length; k++)
        {
            solution = solution.With(k, Columns[k][k] > 0 ? vector[k] / Columns[k][k] : 0);
            vector -= solution[k] * Columns[k];
        }

        return solution;
    }

    /// <summary>(L·Lᵀ)⁻¹·v.</summary>
    public Coefficients Solve(Coefficients vector)
    {
        Coefficients halfway = Standardize(vector), solution = default;
        for (int k = Columns.Length - 1; k >= 0; k--)
        {
            double rest = halfway[k] - Columns[k].Dot(solution);
            solution = solution.With(k, Columns[k][k] > 0 ? rest / Columns[k][k] : 0);
        }

        return solution;
    }
}
