using System.Runtime.Intrinsics;

namespace KllrGpu.Quantiles;

/// <summary>One number for each power of a polynomial, up to a cubic. Those beyond its degree are 0.</summary>
internal readonly record struct Coefficients(Vector256<double> Values)
{
    public Coefficients(double constant, double linear, double square, double cube)
        : this(Vector256.Create(constant, linear, square, cube))
    {
    }

    /// <summary>The sum of the sizes, which bounds the polynomial from −1 to 1.</summary>
    public double Size => Vector256.Sum(Vector256.Abs(Values));

    public double this[int power] => Values[power];

    public static Coefficients operator +(Coefficients first, Coefficients second) => new(first.Values + second.Values);

    public static Coefficients operator -(Coefficients first, Coefficients second) => new(first.Values - second.Values);

    public static Coefficients operator *(double factor, Coefficients each) => new(each.Values * factor);

    public static Coefficients Powers(double of) => new(1, of, of * of, of * of * of);

    public double Dot(Coefficients other) => Vector256.Dot(Values, other.Values);

    public Coefficients With(int power, double value) => new(Values.WithElement(power, value));
}
