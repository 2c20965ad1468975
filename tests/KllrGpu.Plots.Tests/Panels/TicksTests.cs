using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Tests;

public class TicksTests
{
    [Theory]
    [InlineData(-0.25, 0.45, false, "−0.2 0.0 0.2 0.4")]
    [InlineData(-1e7, 5e8, false, "0 2×10^{8} 4×10^{8}")]
    [InlineData(1e11, 1e11 + 1, false, "100000000000.0 100000000000.5 100000000001.0")]
    [InlineData(12.9, 15.2, true, "10^{13} 10^{14} 10^{15}")]
    [InlineData(13.4, 14.6, true, "3×10^{13} 10^{14} 3×10^{14}")]
    [InlineData(-1.2, 1.2, true, "0.1 1 10")]
    [InlineData(0.58, 0.79, true, "4 5 6")]
    [InlineData(-40, 40, true, "10^{−40} 10^{−20} 10^{0} 10^{20} 10^{40}")]
    public void TicksAreRoundAndDistinct(double low, double high, bool isLog10, string labels)
    {
        Ticks ticks = Ticks.For(new Axis(new Interval(low, high)) { IsLog10 = isLog10 }, 4);
        Assert.Equal(labels, string.Join(' ', ticks.Major.Select(tick => tick.Label)));
    }

    [Fact]
    public void APowerOfTenStandsAtItsLogarithm()
    {
        Ticks ticks = Ticks.For(new Axis(new Interval(13.4, 14.6)) { IsLog10 = true }, 4);
        Assert.Equal(Math.Log10(3e13), ticks.Major[0].Place, 1e-12);
    }
}
