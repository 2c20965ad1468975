using KllrGpu.Execution;

namespace KllrGpu;

/// <summary>Divides each machine among the ranks that run on it.</summary>
internal static class MachineShares
{
    /// <summary>The options with this rank's GPU, and the least share of cores and memory that any rank has.</summary>
    public static FitOptions ShareMachines(this Team team, FitOptions options)
    {
        // Ranks that the launcher bound to different cores already have shares of their own.
        string host = Environment.MachineName, cores = string.Join(' ', new SystemFiles("/").AllowedCpus());
        double[][] all = Team.Gather(team, Arrays.Fingerprint(host), Arrays.Fingerprint($"{host} {cores}"));
        (double[] hosts, double[] places) = (all[0], all[1]);
        int onHost = hosts.Count(other => other == hosts[team.Rank]);
        int onCores = places.Count(other => other == places[team.Rank]);

        // A rank that lowered its share later, to its own limits, would plan other passes than the rest.
        ProcessLimits limits = ProcessLimits.Current;
        int threads = limits.Threads(options.Threads ?? Math.Max(1, Environment.ProcessorCount / onCores));
        long memory = limits.Memory(options.Memory ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / onHost).Bytes;
        double[][] shares = Team.Gather(team, threads, memory);
        return options with
        {
            Team = team,
            LocalRank = hosts.Take(team.Rank).Count(other => other == hosts[team.Rank]),
            Threads = (int)shares[0].Min(),
            Memory = (long)shares[1].Min(),
        };
    }
}
