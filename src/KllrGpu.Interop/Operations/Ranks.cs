using System.Text.Json;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Interop.Arrays;
using KllrGpu.Interop.Calls;
using KllrGpu.Rows;
using KllrGpu.Storage;

namespace KllrGpu.Interop.Operations;

/// <summary>The ranks of an mpi4py communicator. Python sends and receives for them.</summary>
internal sealed class Ranks(Request comm) : Team
{
    public override int Rank { get; } = comm.Count("rank")!.Value;

    public override int Size { get; } = comm.Count("size")!.Value;

    /// <summary>Whether they are all that the launcher started.</summary>
    public bool AreAll => comm.Count("launched") == Size;

    /// <summary>Refuses ranks that were given different options, and ranks whose rows would not add up.</summary>
    public void Agree(Request request, Catalog catalog, FitOptions options, AnalysisOptions analysis)
    {
        string settings = $"{SettingsJson.Text(options, analysis)} {analysis.Densities} {analysis.Residuals}";
        if (FirstToDiffer($"{settings} {request.Has("checkpoint")}") is { } rank)
        {
            throw new OptionException("comm", $"Ranks 0 and {rank} were given different options.");
        }

        if (FirstToDiffer(catalog is ArrayCatalog ? "" : Listing(new Input(Arguments.Source(request)))) is { } other)
        {
            throw new OptionException(
                "comm",
                $"Ranks 0 and {other} were given different files, or different ways to read them. Give every rank the "
                + "whole list, which they divide, or else each its own rows in memory.");
        }

        if (catalog is ArrayCatalog own)
        {
            own.FirstRow = (long)Gather(own.StoredRows).Take(Rank).Sum();
            RequireOwnRows(RowPrint.OfFirst(own, new FitPlan(options, analysis).Columns, request.Cancellation));
        }
    }

    protected override void Send(double[] values, int rank) => comm.Ask("send", question =>
    {
        question.Vector("values", values);
        question.Whole("rank", rank);
    }).Dispose();

    protected override double[] Receive(int rank)
    {
        using Answer answer = comm.Ask("receive", question => question.Whole("rank", rank));
        return new SharedArray(answer.Values.Part("values")).Row(0).ToArray();
    }

    private static string Listing(Input input)
    {
        input.RequireStored("comm");
        if (input.HoldsSummaries)
        {
            throw new OptionException("comm", "This is for catalogs. Summaries are fitted in a moment.");
        }

        return input.Fingerprint(exactly: false)
            + JsonSerializer.Serialize(input.Source with { Files = [] }, StoredJson.Default.StoredCatalog);
    }

    private void RequireOwnRows(long? print)
    {
        // A double holds 53 bits of it. A rank without rows gets a number that no other can have.
        double[] prints = Gather(print >>> 11 ?? -1 - Rank);
        if (prints.Index().GroupBy(each => each.Item, each => each.Index).FirstOrDefault(same => same.Count() > 1)
            is { } ranks)
        {
            throw new OptionException(
                "comm",
                $"Ranks {string.Join(" and ", ranks.Take(2))} start with the same rows, which would count twice. Give "
                + "each rank its own rows, or else give all of them the paths of the files.");
        }
    }

    private int? FirstToDiffer(string text)
    {
        double[] all = Gather(Execution.Arrays.Fingerprint(text));
        return Array.FindIndex(all, each => each != all[0]) is > 0 and var rank ? rank : null;
    }

    private double[] Gather(double own) => Gather(this, own)[0];
}
