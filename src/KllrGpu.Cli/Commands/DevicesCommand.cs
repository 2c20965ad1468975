using System.CommandLine;
using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using static System.FormattableString;

namespace KllrGpu.Cli.Commands;

internal sealed class DevicesCommand : ToolCommand
{
    private readonly Option<bool> _check = Flag.Switch("--check", "Compare each device with the CPU, and time it.");

    public DevicesCommand()
        : base("devices", "List the hardware, and say why any of it cannot be used.", "kllr devices") => Add(_check);

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        DeviceInfo[] devices =
            [.. new[] { Backend.Cuda, Backend.OpenCL, Backend.Emulator }.SelectMany(DeviceFinder.Find)];
        var table = new TextTable(["backend", "number", "device", "memory", "state"]) { AlignRight = false };
        table.Add(
            ["cpu", "", CpuBackend.Create(new Workers(Environment.ProcessorCount, cancellation)).Device, "", "usable"]);
        foreach (DeviceInfo device in devices)
        {
            table.Add(
            [
                Words.Of(device.Backend), device.Memory > 0 ? $"{device.Number}" : "", device.Name,
                device.Memory > 0 ? Invariant($"{device.Memory / (double)(1 << 30):0.0} GiB") : "",
                device.Problem is not null ? $"unusable: {device.Problem}"
                : device.Rate > 0 ? "usable"
                : "usable for testing; slower than cpu, so never chosen by auto",
            ]);
        }

        table.Write(terminal.Output);
        bool passed = true;
        foreach (DeviceInfo device in devices.Where(device => arguments.Has(_check) && device.Problem is null))
        {
            terminal.Output.Flush();
            (bool agrees, string verdict) = Check(device, cancellation);
            terminal.Output.WriteLine($"{Words.Of(device.Backend)} ({device.Name}): {verdict}");
            passed &= agrees;
        }

        return passed ? 0 : Tool.Failed;
    }

    private static (bool, string) Check(DeviceInfo device, CancellationToken cancellation)
    {
        try
        {
            DeviceCheck check = DeviceCheck.Run(device, cancellation);
            return (check.Passed,
                Invariant($"{(check.Passed ? "passed" : "FAILED")}\n")
                + Invariant($"  largest difference from cpu: {check.Error:G2} of the tolerance\n")
                + Invariant(
                    $"  {check.Job}: {check.Time.TotalSeconds:0.00} s, and {check.CpuTime.TotalSeconds:0.00} s on cpu"));
        }
        catch (DeviceException error)
        {
            return (false, $"FAILED\n  {error.Message}");
        }
    }
}
