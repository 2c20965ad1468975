using System.Diagnostics;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels.Device;
using KllrGpu.Simulation;

namespace KllrGpu.Tests.Backends;

public class OclgrindTests
{
    private const string Driver = "/usr/lib/oclgrind/liboclgrind-rt-icd.so";
    private const string LogVariable = "OCLGRIND_LOG";

    /// <summary>A process picks its OpenCL drivers once, so this test runs itself again in one of its own.</summary>
    [Fact]
    public async Task NoKernelRacesOrLeavesItsArrays()
    {
        Assert.SkipUnless(File.Exists(Driver), $"Needs {Driver}, from Debian's oclgrind.");
        if (Environment.GetEnvironmentVariable(LogVariable) is not null)
        {
            RunEveryKernel();
            return;
        }

        using var folder = new TempFolder();
        string[] arguments = [typeof(OclgrindTests).Assembly.Location, "-class", typeof(OclgrindTests).FullName!];
        using Process child = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardOutput = true,
            Environment =
            {
                ["OCL_ICD_VENDORS"] = Driver,
                ["OCLGRIND_DATA_RACES"] = "1",
                ["OCLGRIND_UNIFORM_WRITES"] = "1",
                ["OCLGRIND_MAX_ERRORS"] = "5",

                // Oclgrind has no generic address space, and every array of these kernels is global.
                ["OCLGRIND_BUILD_OPTIONS"] = "-w -D__generic=global",
                [LogVariable] = folder.Write("faults.log", ""),
            },
        })!;
        string output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await child.WaitForExitAsync(TestContext.Current.CancellationToken);

        string faults = File.ReadAllText(folder["faults.log"]);
        Assert.True(faults.Length == 0, faults);
        Assert.True(child.ExitCode == 0, output);
    }

    private static void RunEveryKernel()
    {
        DeviceInfo device = Assert.Single(DeviceFinder.Find(Backend.OpenCL));
        Assert.Equal(("Oclgrind Simulator", null), (device.Name, device.Problem));

        // No count here fills a piece, a tile or a strip, so each kernel meets its ragged edge.
        var halos = new HaloExample(101, seed: 1);
        var plain = new FitOptions { X = ["log_mass"], Y = ["log_gas"], Bins = 2, Bootstrap = 5, Width = 4 };
        FitOptions[] fits =
        [
            plain with
            {
                X = ["log_mass", "log_temperature"],
                Y = ["log_gas", "log_stars"],
                YErrors = [null, "log_temperature"],
                Weight = "log_stars",
                Moments = true,
                Method = Method.Direct,
            },
            plain with { Method = Method.Direct, Kernel = Kernel.TopHat },
            plain with { Method = Method.Summary, Resampling = Resampling.Poisson },
            plain with { Method = Method.Summary, Resampling = Resampling.Grouped },
        ];
        foreach (FitOptions fit in fits)
        {
            Check(fit, device);
        }

        RateProbe.Measure(device, steps: 1);
        Check(fits[1], device with { Rates = SlicedProductTests.SlowDoubles });
        Check(fits[3], device with { Rates = SlicedProductTests.SlowDoubles });
        ALaunchIsFlushedWithoutAWait(device);

        Assert.Empty(Ptx.Kernels.Except(DeviceSession.Of(device).CompiledKernels));

        void Check(FitOptions fit, DeviceInfo on) => Tolerance.Same(
            Kllr.Fit(halos, fit with { Backend = Backend.Cpu }),
            Kllr.Fit(halos, fit with { Backend = Backend.OpenCL, FoundDevices = [on] }));
    }

    /// <summary>Oclgrind runs a queue only when that is flushed or waited for, and this waits for another.</summary>
    private static void ALaunchIsFlushedWithoutAWait(DeviceInfo device)
    {
        using var work = new DeviceWork(device, DeviceLimits.For(device), default);
        DeviceArray<double> totals = work.Array<double>();
        double[] total = [0];
        work.Launch(1, new FoldKernel(
            1, work.Upload<PieceRun>([new(0, 2, 0)]), 0, work.Upload([3.0, 4.0]), totals.Upload(work.Copy, total)));
        totals.Download(work.Copy, total);

        Assert.Equal(7, total[0]);
    }
}
