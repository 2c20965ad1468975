using KllrGpu.Widths;

namespace KllrGpu.Tests.Analyses;

public class OnsetTests
{
    [Theory]
    [InlineData(1.2, 5.5)]
    [InlineData(0.6, 3.25)]
    [InlineData(0.6, 10.5)]
    public void ATensionThatGrowsSteadilyGivesItsPlaceAndRate(double growth, double place)
    {
        Onset onset = Onset.Of([.. Enumerable.Range(0, 12).Select(rung => 4 * Math.Exp(growth * (rung - place)))], 4);

        Assert.Equal(place, onset.Place, 1e-12);
        Assert.Equal(place - 1 / growth, onset.Lowered(Math.E), 1e-12);
    }

    [Fact]
    public void AFlukeIsPassedOverAndFineDetailIsNot()
    {
        Assert.Equal(double.PositiveInfinity, Onset.Of([0, 2, 5, 5, 2, 9, 1, 1], 4).Place);
        Assert.Equal(5.5, Onset.Of([0, 2, 5, 5, 2, 2, 8, 30], 4).Place, 1e-12);
        Assert.Equal(1.5, Onset.Of([0, 2, 8, 5, 2, 2, 8, 30], 4).Place, 1e-12);
    }
}
