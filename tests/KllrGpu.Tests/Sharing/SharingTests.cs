using System.Collections.Concurrent;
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
        var mail = new ConcurrentDictionary<(int, int), BlockingCollection<double[]>>();
        FitResult[] results = await Task.WhenAll(Enumerable.Range(0, ranks).Select(Start));

        FitResult want = Sample.Fit(options);
        Assert.All(results, result => Tolerance.Same(want, result));
        Assert.All(results, result => Assert.Equal(results[0].Slope().StandardErrors, result.Slope().StandardErrors));

        Task<FitResult> Start(int rank)
        {
            FitOptions own = options.On(Hardware.Cpus[rank % 3]) with { Team = new ThreadTeam(rank, ranks, mail) };
            Catalog catalog = Sample.Catalog(chunkRows: 11_000);
            return Task.Factory.StartNew(() => catalog.Fit(own), TaskCreationOptions.LongRunning);
        }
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

    private sealed class ThreadTeam(
        int own, int size, ConcurrentDictionary<(int, int), BlockingCollection<double[]>> mail) : Team
    {
        public override int Rank => own;

        public override int Size => size;

        protected override void Send(double[] values, int rank) => mail.GetOrAdd((own, rank), _ => []).Add([.. values]);

        protected override double[] Receive(int rank) =>
            mail.GetOrAdd((rank, own), _ => []).TryTake(out double[]? values, 120_000)
                ? values
                : throw new TimeoutException();
    }
}
