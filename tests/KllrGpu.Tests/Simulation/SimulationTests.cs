using KllrGpu.Simulation;

namespace KllrGpu.Tests.Simulation;

public class SimulationTests
{
    [Fact]
    public void ThePapersExampleHasThePapersRelations()
    {
        FitResult fit = new PaperExample(1_000_000, 1).Fit(
            Fits.Plain with { Y = ["y1", "y2", "y3"], Width = 0.03, Range = (-1, 1), Moments = true });

        Near(fit.Mean("y1"), x => -2 * x * x + x, 0.02);
        Near(fit.Mean("y2"), x => 2 * x * x * x - x, 0.02);
        Near(fit.Slope("y3"), _ => -2, 0.2);
        Near(fit.Scatter("y1"), x => 0.5 * x * x + 0.2, 0.01);
        Near(fit.Scatter("y2"), x => 0.5 - 0.1 * x * x, 0.01);
        Near(fit.Kurtosis("y3"), _ => 3, 0.1);
        Near(fit.Correlation("y1", "y2"), x => x * x - 0.5, 0.02);
        Near(fit.Correlation("y1", "y3"), x => 0.5 - x * x, 0.02);
        Near(fit.Correlation("y2", "y3"), _ => 0, 0.02);
        Assert.Equal(0, fit.Run.RowsDropped);

        void Near(Curve curve, Func<double, double> truth, double margin) =>
            Assert.Equal(fit.Scales.Select(truth), curve.Values, (want, got) => Math.Abs(got - want) < margin);
    }

    [Theory]
    [InlineData(11.5)]
    [InlineData(13)]
    [InlineData(14.3)]
    public void HalosFollowTheirMassFunction(double logMass)
    {
        const int Rows = 1_000_000;
        double mass = Math.Pow(10, logMass);
        double expected = Rows * Math.Pow(mass / 1e11, -0.9) * Math.Exp(-(mass - 1e11) / 2e14);
        int above = new HaloExample(Rows, 2).Load("log_mass")[0].Count(value => value > logMass);
        Assert.InRange((above - expected) / Math.Sqrt(expected), -4, 4);
    }

    [Fact]
    public void ARowDependsOnlyOnTheSeedAndItsNumber()
    {
        Assert.Equal(
            new HaloExample(5, 1).Load("log_gas")[0], new HaloExample(5000, 1).Load("log_mass", "log_gas")[1][..5]);
        Assert.NotEqual(new HaloExample(5, 1).Load("log_gas")[0], new HaloExample(5, 2).Load("log_gas")[0]);
    }
}
