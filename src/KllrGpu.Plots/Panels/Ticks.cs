using System.Globalization;

namespace KllrGpu.Plots.Panels;

/// <summary>Round places along an axis.</summary>
/// <param name="Major">Those that get a number.</param>
/// <param name="Minor">Those between them.</param>
internal sealed record Ticks(IReadOnlyList<(double Place, Label Label)> Major, IReadOnlyList<double> Minor)
{
    /// <summary>Ticks with at most about <paramref name="most"/> steps between the ends of the axis.</summary>
    public static Ticks For(Axis axis, int most)
    {
        Interval range = axis.Range;
        Ticks ticks = axis.IsLog10 ? Powers(range, most) : Even(range, most);
        return new Ticks([.. ticks.Major.Where(tick => range.Holds(tick.Place))], [.. ticks.Minor.Where(range.Holds)]);
    }

    private static Ticks Even(Interval range, int most)
    {
        (double step, int power, int parts) = Step(range.Span / most);
        double[] places = Multiples(step, range);
        double largest = Math.Max(Math.Abs(range.Low), Math.Abs(range.High));
        int leading = (int)Math.Floor(Math.Log10(largest));
        bool plain = leading is >= -3 and <= 4 || (leading > 0 && power <= 1);
        return new Ticks([.. places.Select(place => (place, Number(place)))], Multiples(step / parts, range));

        Label Number(double place) => place == 0 && !plain ? "0"
            : plain ? Fixed(place, -power)
            : Label.Parse($"{Fixed(place / Math.Pow(10, leading), leading - power)}×10^{{{Fixed(leading, 0)}}}");
    }

    private static Ticks Powers(Interval range, int most)
    {
        if (range.Span > 12 || Math.Abs(range.Low) > 290)
        {
            double step = Math.Max(1, Step(range.Span / most).Step);
            return new Ticks([.. Multiples(step, range).Select(power => (power, Power(1, power, false)))], []);
        }

        // Near 1, plain numbers are shorter than powers.
        bool plain = range is { Low: > -3, High: < 4 };
        double[] decades = Multiples(1, new Interval(range.Low - 1, range.High));
        double[] minor = [.. decades.SelectMany(power => Enumerable.Range(1, 9).Select(m => power + Math.Log10(m)))];
        int stride = (int)Math.Ceiling(range.Span / most);
        int[][] choices = [[1], [1, 3], [1, 2, 5]];
        foreach (int[] digits in choices)
        {
            (double Place, Label Label)[] major =
            [
                .. from power in decades
                   where power % stride == 0
                   from digit in digits
                   where range.Holds(power + Math.Log10(digit))
                   select (power + Math.Log10(digit), Power(digit, power, plain)),
            ];
            if (major.Length >= (digits.Length == 1 || most < 4 ? 2 : 3) || stride > 1)
            {
                return new Ticks(major, minor);
            }
        }

        Ticks even = Even(new Interval(Math.Pow(10, range.Low), Math.Pow(10, range.High)), most);
        return new Ticks(
            [.. even.Major.Select(tick => (Math.Log10(tick.Place), tick.Label))], [.. even.Minor.Select(Math.Log10)]);
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is long enough, and its minor steps.</summary>
    private static (double Step, int Power, int Parts) Step(double least)
    {
        int power = (int)Math.Floor(Math.Log10(least));
        double unit = Math.Pow(10, power);
        return (least / unit) switch
        {
            <= 1 => (unit, power, 5),
            <= 2 => (2 * unit, power, 4),
            <= 5 => (5 * unit, power, 5),
            _ => (10 * unit, power + 1, 5),
        };
    }

    private static double[] Multiples(double step, Interval range)
    {
        double first = Math.Ceiling(range.Low / step), count = Math.Floor(range.High / step) - first + 1;

        // A span that overflows has no step.
        return count is > 0 and < 1000 ? [.. Enumerable.Range(0, (int)count).Select(i => (first + i) * step)] : [];
    }

    private static Label Power(int digit, double power, bool plain) => plain
        ? Fixed(digit * Math.Pow(10, power), -(int)power)
        : Label.Parse($"{(digit == 1 ? "" : $"{digit}×")}10^{{{Fixed(power, 0)}}}");

    /// <summary>A number with a true minus sign, which 0 never has.</summary>
    public static string Fixed(double value, int decimals)
    {
        string digits = Math.Abs(value).ToString($"F{Math.Max(0, decimals)}", CultureInfo.InvariantCulture);
        return value < 0 && digits.Any(digit => digit is not ('0' or '.')) ? "−" + digits : digits;
    }
}
