using KllrGpu.Execution;

namespace KllrGpu.Tests.Sharing;

public class SharingTests
{
    private static readonly Table Sample = Table.Sample(60_000, 1, scatter: 1e-6);

    public static TheoryData<Method, Resampling, string> Ways => new()
    {
        { Method.Direct, Resampling.Poisson, "cpu256" },
        { Method.Summary, Resampling.Poisson, "cpu256" },
        { Method.Summary, Resampling.Grouped, "cpu256" },
        { Method.Summary, Resampling.Poisson, "opencl" },
    };

    [Theory]
    [InlineData(Method.Direct, Resampling.Poisson, 8, 5)]
    [InlineData(Method.Summary, Resampling.Poisson, 8, 7)]
    [InlineData(Method.Summary, Resampling.Grouped, 70, 4)]
    public async Task RanksOnDifferentHardwareAllGetTheResultOfOne(
        Method method, Resampling resampling, int realizations, int ranks)
    {
        FitOptions options =
            Fits.Full with { Method = method, Resampling = resampling, Bootstrap = realizations, Threads = 1 };
        FitResult[] results = await ThreadTeam.Run(ranks, team =>
            Sample.Catalog(chunkRows: 11_000).Fit(options.On(Hardware.Cpus[team.Rank % 3]) with { Team = team }));

        FitResult want = Sample.Fit(options);
        Assert.All(results, result => Tolerance.Same(want, result));
        Assert.All(results, result => Assert.Equal(results[0].Slope().StandardErrors, result.Slope().StandardErrors));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void EveryCheckpointResumesToTheSameResultAndSparesItsRows(
        Method method, Resampling resampling, string hardware)
    {
        FitOptions options =
            (Fits.Plain with { Method = method, Resampling = resampling, Bootstrap = 40, Width = 0.5 }).On(hardware);
        DeviceInfo[]? small = options.FoundDevices?.Select(device => device with { Memory = 8 << 20 }).ToArray();
        options = options with { FoundDevices = small };
        var saves = new List<byte[]>();
        var saving = new Checkpoint("job", Save) { Interval = TimeSpan.Zero, Patience = 0 };
        FitResult want = Sample.Fit(options.On("cpu512"));
        Tolerance.Same(want, Sample.Catalog(chunkRows: 25_000).Fit(options with { Checkpoint = saving }));

        Assert.InRange(saves.Count, resampling == Resampling.Grouped ? 3 : 6, 60);
        foreach (byte[] save in saves)
        {
            var resumed = new Checkpoint("job", _ => { });
            Assert.Null(resumed.Load(new MemoryStream(save)));

            // With the last checkpoint, nothing beyond the first rows is read, so spoiling the rest changes nothing.
            Table table = save == saves[^1]
                ? Sample.With("y", Sample.Map(row => row < 40_000 ? Sample["y"][row] : 0))
                : Sample;
            Tolerance.Same(want, table.Catalog(chunkRows: 25_000).Fit(options with { Checkpoint = resumed }));
        }

        void Save(Action<Stream> write)
        {
            var file = new MemoryStream();
            write(file);
            saves.Add(file.ToArray());
        }
    }
}
