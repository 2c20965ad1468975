using KllrGpu.Backends.Device;
using KllrGpu.Execution;
using KllrGpu.Fitting;

namespace KllrGpu.Tests.Fitting;

public class GpuChoiceTests
{
    private static readonly DeviceInfo Card = Gpu(0, "card", 1e12);

    [Fact]
    public void ANamedBackendNeverFallsBack()
    {
        var old = new DeviceInfo(Backend.Cuda, 0, "Old card") { Memory = 1, Problem = "it has no double precision" };
        FitOptions options = Fits.Plain with { Backend = Backend.Cuda, FoundDevices = [old] };

        var error = Assert.Throws<DeviceException>(() => Table.Sample(10, 1).Fit(options));
        Assert.Equal("No Cuda device can be used: for Old card, it has no double precision.", error.Message);
    }

    [Fact]
    public void TheFastestUsableCardIsPickedAndRanksTakeOneEach()
    {
        DeviceInfo broken = Gpu(2, "broken", 1e13) with { Problem = "it is broken", Memory = 1 };
        DeviceInfo[] found = [Gpu(0, "slow", 2e11), Gpu(1, "card", 1e12), broken, Gpu(3, "card", 1e12)];

        Assert.Equal([1], Numbers(Fits.Plain));
        Assert.Equal(
            [1, 3, 1], Enumerable.Range(0, 3).SelectMany(rank => Numbers(Fits.Plain with { LocalRank = rank })));
        Assert.Equal([3, 0], Numbers(Fits.Plain with { Devices = [3, 0] }));
        Assert.Equal([0], Numbers(Fits.Plain with { Devices = [3, 0], LocalRank = 1 }));
        Refusal.Says<DeviceException>("it is broken", () => Numbers(Fits.Plain with { Devices = [2] }));
        Refusal.Says<DeviceException>("none with that number", () => Numbers(Fits.Plain with { Devices = [4] }));

        int[] Numbers(FitOptions options) => [.. GpuChoice.Pick(found, options).Select(device => device.Number)];
    }

    [Theory]
    [InlineData(1, 0.9e12, 1)]
    [InlineData(1, 1.1e12, 0)]
    [InlineData(4, 0.2e12, 4)]
    [InlineData(4, 0.3e12, 0)]
    public async Task AGpuIsTakenOnlyIfEachRanksShareOfItIsFastEnough(int ranks, double leastRate, int takers)
    {
        int[] taken = await ThreadTeam.Run(ranks, team => Auto(team, [Card], leastRate).Length);
        Assert.Equal(takers, taken.Sum());
    }

    [Fact]
    public async Task RanksThatSeeDifferentGpusUnderOneNumberDoNotShare()
    {
        int[] taken = await ThreadTeam.Run(
            3, team => Auto(team, [Card with { Identity = $"{team.Rank / 2}" }], 0.9e12).Length);
        Assert.Equal([0, 0, 1], taken);
    }

    [Theory]
    [InlineData(false, Resampling.Grouped)]
    [InlineData(true, Resampling.Grouped)]
    [InlineData(true, Resampling.Poisson)]
    public async Task TheFirstRankHearsOfAGpuThatFailedOnAnother(bool hasStarted, Resampling resampling)
    {
        Table table = Table.Sample(34_000, 1);
        FitOptions options = Fits.Plain with { Resampling = resampling, Bootstrap = 40, Bins = 2, Threads = 1 };
        FitResult[] results = await ThreadTeam.Run(2, team =>
        {
            int allocations = 0;
            DeviceSession.BeforeAllocating.Value = _ =>
            {
                if (team.Rank == 1 && ++allocations > 3)
                {
                    throw new InsufficientMemoryException();
                }
            };
            IReadOnlyList<DeviceInfo> found = hasStarted || team.Rank == 0 ? DeviceFinder.Find(Backend.Emulator) : [];
            return table.Catalog(chunkRows: 11_000)
                .Fit(options with { Team = team, Devices = [0], FoundDevices = found });
        });

        Assert.Equal([Backend.Emulator, Backend.Cpu], results.Select(result => result.Run.Backend));
        Assert.Single(results[0].Warnings, warning => warning.Contains("The GPU failed on 1 other rank"));
        Assert.Single(results[1].Warnings, warning => warning.Contains("The CPU took over"));
        Tolerance.Same(table.Fit(options), results[0]);
    }

    [Theory]
    [InlineData(Backend.Auto, Backend.Cpu)]
    [InlineData(Backend.Cpu, Backend.Auto)]
    public async Task RanksNeedNotAllLeaveTheBackendToAuto(Backend first, Backend second)
    {
        Table table = Table.Sample(34_000, 1);
        FitOptions options = Fits.Plain with { Resampling = Resampling.Grouped, Bootstrap = 40, Threads = 1 };
        FitResult[] results = await ThreadTeam.Run(2, team => table.Catalog(chunkRows: 11_000)
            .Fit(options with { Team = team, Backend = team.Rank == 0 ? first : second }));

        Assert.All(results, result => Tolerance.Same(table.Fit(options), result));
    }

    [Fact]
    public async Task AutoMeasuresAGpuOnceForAllItsRanks()
    {
        DeviceInfo gpu = Hardware.Cuda()[0];
        DeviceRates rates = RateProbe.Of(gpu);

        // Were the second rank to ask its own device, it would get these rates.
        DeviceInfo[][] taken = await ThreadTeam.Run(2, team =>
            Auto(team, [team.Rank == 0 ? gpu : gpu with { Rates = new(1, 1) }], 0.4 * rates.Doubles));
        Assert.All(taken, gpus => Assert.Equal(rates, Assert.Single(gpus).Rates));
        Assert.Empty(Auto(null, [gpu], 1.1 * rates.Doubles));
    }

    private static DeviceInfo Gpu(int number, string name, double rate) =>
        new(Backend.Cuda, number, name) { IsGpu = true, Rates = new(rate, rate), Identity = $"{number}" };

    private static DeviceInfo[] Auto(Team? team, DeviceInfo[] found, double rate) =>
        GpuChoice.ForAuto(Fits.Plain with { Team = team, LocalRank = team?.Rank, FoundDevices = found }, rate, []);
}
