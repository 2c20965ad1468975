namespace KllrGpu.Execution;

/// <summary>
/// Notices when a launcher has bound a job to few of the cores that it could use. Open MPI binds each of one or two
/// ranks to a single core, and Slurm's srun does not always pass on the job's cores per task.
/// </summary>
/// <param name="Host">The name of this process's machine.</param>
/// <param name="Bound">The CPUs that it may run on, with the other hardware threads of their cores.</param>
/// <param name="Available">The number of CPUs that the job has on that machine.</param>
internal sealed record CoreBinding(string Host, int[] Bound, int Available)
{
    /// <summary>This process's binding. Where the system does not tell, it has no CPUs of none.</summary>
    public static CoreBinding Current => Read(
        Environment.MachineName, new SystemFiles("/"), Environment.GetEnvironmentVariable("SLURM_JOB_CPUS_PER_NODE"));

    /// <summary>Slurm lists each node's CPUs like "64(x10),32". The least counts, so no warning is false.</summary>
    public static CoreBinding Read(string host, SystemFiles system, string? slurmCpus)
    {
        int? allocated = slurmCpus?.Split(',')
            .Min(entry => int.TryParse(entry.Split('(')[0], CultureInfo.InvariantCulture, out int cpus) ? cpus : 0);
        int[] bound = [.. system.AllowedCpus().SelectMany(system.CpusOfCore).Distinct().Order()];
        return new CoreBinding(host, bound, allocated ?? system.GroupCpus().Length);
    }

    /// <summary>A warning if the ranks of some machine leave half of its CPUs idle. Every rank must ask.</summary>
    public string? Warning(Team? team)
    {
        double[][] all = Team.Gather(
            team, Arrays.Fingerprint(Host), Arrays.Fingerprint(string.Join(' ', Bound)), Bound.Length, Available);
        (double[] hosts, double[] places, double[] bound, double[] available) = (all[0], all[1], all[2], all[3]);
        foreach (IGrouping<double, int> ranks in Enumerable.Range(0, hosts.Length).GroupBy(rank => hosts[rank]))
        {
            double used = ranks.DistinctBy(rank => places[rank]).Sum(rank => bound[rank]);
            double cpus = ranks.Min(rank => available[rank]);
            if (used > 0 && 2 * used <= cpus)
            {
                return $"The launcher bound this job to {used} of the {cpus} CPUs that it has on a machine, and the "
                    + "others will idle. Give mpirun '--bind-to none', or srun '--cpus-per-task', or start more ranks.";
            }
        }

        return null;
    }
}
