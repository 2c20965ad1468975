using System.Text;
using System.Text.RegularExpressions;
using ILGPU.Runtime.Cuda;
using KllrGpu.Kernels.Device;
using KllrGpu.Tests;
using static KllrGpu.Benchmarks.KernelCosts;

namespace KllrGpu.Benchmarks;

/// <summary>A roofline of the device kernels, with the uploads and the host. The manual has the method.</summary>
internal static partial class KernelTable
{
    /// <summary>The cores that prepare rows for one GPU.</summary>
    private const int Cores = 8;

    /// <summary>The bytes per second of sixteen lanes of PCIe 4.</summary>
    private const double Bus = 25e9;

    private static readonly Card[] Cards =
    [
        new("A100 80 GB", Doubles: 4.85e12, Floats: 9.75e12, Integers: 9.75e12, Bytes: 2.04e12),
        new("RTX 4090", Doubles: 0.645e12, Floats: 41.3e12, Integers: 20.6e12, Bytes: 1.01e12),
    ];

    private static readonly string[] Methods = [DirectRow, SummaryRow];

    public static string Write() => $"{OfJobs()}\n{OfKernels()}\n{Assumptions()}";

    private static StringBuilder OfJobs()
    {
        StringBuilder table = Table("Per", "Part");
        foreach (string per in Methods)
        {
            HostTime measured = FeedBenchmarks.Measure(per == DirectRow ? "feed-direct" : "feed", 2e7);
            double host = measured.Alone + (measured.Busy - measured.Alone) / Cores, upload = UploadedBytes(per) / Bus;
            Row(table, [per, "Kernels, in doubles"], card => Kernels(card, sliced: false));
            Row(table, [per, "Kernels, in slices"], card => Kernels(card, sliced: true));
            Row(table, [per, $"Uploading {UploadedBytes(per)} bytes"], _ => upload);
            Row(table, [per, $"The host on {Cores} cores, from {Nanoseconds(measured.Busy)} of one"], _ => host);
            Row(table, [per, "**The slowest, with the better product**"], card => Whole(card, card.Slices));
            IEnumerable<string> gains = Cards.Select(card => $"{Whole(card, false) / Whole(card, card.Slices):0.0}×");
            Row(table, [per, "Its gain over doubles alone", .. gains]);

            double Kernels(Card card, bool sliced) => OfRow(per, sliced).Sum(card.Seconds);

            double Whole(Card card, bool sliced) => Math.Max(Kernels(card, sliced), Math.Max(upload, host));
        }

        return table;
    }

    private static StringBuilder OfKernels()
    {
        StringBuilder table = Table("Kernel", "Registers", "Spills", "Per", "Doubles", "Floats", "Integers", "Bytes");
        KernelCost[] costs =
            [.. Methods.SelectMany(per => OfRow(per, sliced: false).Union(OfRow(per, true))), .. OfOtherSteps()];
        Type[] probes = [typeof(DoubleRateKernel), typeof(FloatRateKernel)];
        if (Ptx.Kernels.Except([.. probes, .. costs.Select(cost => cost.Kernel)]).FirstOrDefault() is { } uncounted)
        {
            throw new InvalidOperationException($"Count {uncounted.Name}.");
        }

        foreach (IGrouping<Type, KernelCost> uses in costs.GroupBy(cost => cost.Kernel))
        {
            string log = Ptx.Assemble(Ptx.Compile(uses.Key, CudaArchitecture.SM_80), "sm_80");
            foreach (KernelCost cost in uses)
            {
                string[] head =
                [
                    $"`{uses.Key.Name}`", Registers().Match(log).Value, Spills().Match(log).Value, cost.Per,
                    $"{cost.Doubles:N0}", $"{cost.Floats:N0}", $"{cost.Integers:N0}", $"{cost.Bytes:N0}",
                ];
                Row(table, head, card => card.Seconds(cost));
            }
        }

        return table;
    }

    private static string Assumptions() => "Assumed peaks, in 1e9 per second:\n\n"
        + string.Concat(Cards.Select(card => $"- {card.Name}: {card.Doubles / 1e9:N0} double, {card.Floats / 1e9:N0} "
            + $"float and {card.Integers / 1e9:N0} integer operations, and {card.Bytes / 1e9:N0} bytes.\n"))
        + $"- Uploads: {Bus / 1e9:N0} bytes.\n";

    private static StringBuilder Table(params string[] names)
    {
        var table = new StringBuilder();
        Row(table, [.. names, .. Cards.Select(card => $"{card.Name}, estimated")]);
        return table.Insert(table.Length, "|---", names.Length + Cards.Length).Append("|\n");
    }

    private static void Row(StringBuilder table, string[] head, Func<Card, double> seconds) =>
        Row(table, [.. head, .. Cards.Select(card => Nanoseconds(seconds(card)))]);

    private static void Row(StringBuilder table, string[] fields) =>
        table.Append("| ").AppendJoin(" | ", fields).Append(" |\n");

    private static string Nanoseconds(double seconds) =>
        $"{(1e9 * seconds).ToString(seconds < 1e-8 ? "0.00" : "N0", null)} ns";

    [GeneratedRegex(@"\d+(?= registers)")]
    private static partial Regex Registers();

    [GeneratedRegex(@"\d+ bytes(?= spill stores)")]
    private static partial Regex Spills();

    /// <summary>A card's nominal operations and bytes per second.</summary>
    private sealed record Card(string Name, double Doubles, double Floats, double Integers, double Bytes)
    {
        public bool Slices => Backends.Device.DeviceProduct.FavoursSlices(new DeviceRates(Doubles, Floats));

        /// <summary>Doubles have units of their own, whereas floats and integers take turns.</summary>
        public double Seconds(KernelCost cost) => Math.Max(
            Math.Max(cost.Doubles / Doubles, cost.Floats / Floats + cost.Integers / Integers), cost.Bytes / Bytes);
    }
}
