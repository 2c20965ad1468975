using System.Collections.Concurrent;
using KllrGpu.Execution;

namespace KllrGpu.Tests;

/// <summary>Ranks that are threads of this process.</summary>
internal sealed class ThreadTeam(
    int own, int size, ConcurrentDictionary<(int, int), BlockingCollection<double[]>> mail) : Team
{
    public override int Rank => own;

    public override int Size => size;

    /// <summary>Runs some work on each of several ranks.</summary>
    public static Task<T[]> Run<T>(int ranks, Func<Team, T> work)
    {
        var mail = new ConcurrentDictionary<(int, int), BlockingCollection<double[]>>();
        return Task.WhenAll(Enumerable.Range(0, ranks).Select(rank =>
            Task.Factory.StartNew(() => work(new ThreadTeam(rank, ranks, mail)), TaskCreationOptions.LongRunning)));
    }

    protected override void Send(double[] values, int rank) => mail.GetOrAdd((own, rank), _ => []).Add([.. values]);

    protected override double[] Receive(int rank) =>
        mail.GetOrAdd((rank, own), _ => []).TryTake(out double[]? values, 120_000)
            ? values
            : throw new TimeoutException();
}
