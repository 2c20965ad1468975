using KllrGpu.Data;
using KllrGpu.Execution;

namespace KllrGpu.Rows;

/// <summary>One trip through a catalog, which serves any number of passes over the whole or over its subsets.</summary>
internal sealed class Reading(CatalogRows whole, IPassRequest[] requests) : IShareable<Reading.Outcome>
{
    private readonly ILookup<RowSource, IPassRequest> _bySource = requests.ToLookup(request => request.Rows);
    private readonly SubsetRows[] _subsets = [.. requests.Select(each => each.Rows).OfType<SubsetRows>().Distinct()];

    private bool HasGivenUp => whole.Services.Sharing.IsAlone && requests.All(request => request.HasGivenUp);

    public void Run()
    {
        Outcome outcome = whole.IsSmall ? Serve(ReadHead) : ReadCatalog();
        if (!whole.IsSmall && !HasGivenUp)
        {
            whole.Record(outcome.Tallies[0]);
            foreach ((int place, SubsetRows subset) in _subsets.Index())
            {
                subset.Record(whole.Tally.ForSubset(outcome.Tallies[1 + place]));
            }
        }

        foreach ((IPassRequest request, object? result) in requests.Zip(outcome.Results))
        {
            request.Complete(result);
        }
    }

    public Outcome Merge(Outcome first, Outcome second) => new(
        [.. first.Tallies.Zip(second.Tallies, (one, other) => one.Add(other))],
        [.. requests.Select((request, i) => request.Merge(first.Results[i], second.Results[i]))]);

    public double[][] Write(Outcome result) => Arrays.Join([
        .. requests.Zip(result.Results, (request, own) => request.Write(own)),
        .. result.Tallies.Select(tally => tally.ToArrays())]);

    public Outcome Read(double[][] arrays)
    {
        double[][][] each = Arrays.Separate(arrays);
        return new(
            [.. each.Skip(requests.Length).Select(RowTally.Of)],
            [.. requests.Zip(each, (request, own) => request.Read(own))]);
    }

    private RowTally ReadHead(Action<RowBatch, int> deal)
    {
        whole.Head.InBlocks((block, _) => deal(block, 0));
        return whole.Tally;
    }

    private Outcome ReadCatalog()
    {
        whole.Services.Meter.BeginReading();
        using ChunkCursor cursor = whole.OpenCursor();
        double fingerprint = Arrays.Fingerprint([.. requests.Select(request => request.Fingerprint)], _subsets.Length);
        return whole.Services.Sharing.Read(fingerprint, this, (start, stop) =>
        {
            Outcome outcome = ReadAgainException.Retry(() => Serve(deal =>
            {
                IEnumerable<Chunk> chunks = cursor.From(start, () => stop() || HasGivenUp);
                int threads = requests.Min(request => request.MostThreads);
                return requests[0].TakesBatches
                    ? ReadBatches(chunks, threads, deal)
                    : whole.ReadInParallel(chunks, threads, deal);
            }));
            return (HasGivenUp ? RowPosition.End : cursor.Next, outcome);
        });
    }

    /// <summary>As many threads fill batches as the memory has room for.</summary>
    private RowTally ReadBatches(IEnumerable<Chunk> chunks, int mostThreads, Action<RowBatch, int> deal)
    {
        int threads = (int)Math.Clamp(1 / requests.Sum(request => request.MemoryFraction), 1, mostThreads);
        return whole.ReadInRounds(chunks, threads, Fill, () => [.. requests.SelectMany(each => each.EndRound())]);

        bool Fill(RowBatch block, int thread)
        {
            deal(block, thread);
            return !Array.Exists(requests, request => request.IsFull(thread));
        }
    }

    /// <summary>Gives each pass its own rows among the blocks that are read.</summary>
    private Outcome Serve(Func<Action<RowBatch, int>, RowTally> read)
    {
        IPassRequest[] ofWhole = [.. _bySource[whole]];
        var dealers = new SubsetDealer[]?[whole.Services.Workers.Threads];
        try
        {
            RowTally tally = read((block, thread) =>
            {
                Add(ofWhole, block, thread);
                foreach (SubsetDealer dealer in dealers[thread] ??= NewDealers(thread))
                {
                    dealer.Deal(block);
                }
            });
            ILookup<SubsetRows, RowTally> counted = dealers.SelectMany(own => own ?? [])
                .SelectMany(dealer => dealer.Finish())
                .ToLookup(each => each.Subset, each => each.Tally);
            return new Outcome(
                [tally, .. _subsets.Select(own => counted[own].Aggregate(new RowTally(0), (all, one) => all.Add(one)))],
                [.. requests.Select(Finish)]);
        }
        finally
        {
            Array.ForEach(requests, request => request.Clear());
        }
    }

    private SubsetDealer[] NewDealers(int thread) =>
    [
        .. _subsets.GroupBy(subset => subset.Labeler).Select(subsets => new SubsetDealer([.. subsets], subset =>
        {
            IPassRequest[] own = [.. _bySource[subset]];
            return block => Add(own, block, thread);
        })),
    ];

    private static void Add(IPassRequest[] requests, RowBatch block, int thread)
    {
        foreach (IPassRequest request in requests)
        {
            request.Add(block, thread);
        }
    }

    /// <summary>Frees each pass's states before the next makes its result.</summary>
    private static object? Finish(IPassRequest request)
    {
        object? result = request.Finish();
        request.Clear();
        return result;
    }

    /// <summary>The tally of the whole and then of each subset, and the result of each pass.</summary>
    internal sealed record Outcome(RowTally[] Tallies, object?[] Results);
}
