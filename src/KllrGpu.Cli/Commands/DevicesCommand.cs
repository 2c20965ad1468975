using System.CommandLine;
using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Execution;
using static System.FormattableString;

namespace KllrGpu.Cli.Commands;

internal sealed class DevicesCommand : ToolCommand
{
    private static readonly Backend[] Backends = [Backend.Cuda, Backend.OpenCL, Backend.Emulator];

    private readonly Option<bool> _check = Flag.Switch(
        "--check", "Compare each device with the CPU, time it, and print what a bug report needs.");

    private readonly Flag _backend = new("--backend", "cuda|opencl|emulator", "Only the devices of this backend.");

    public DevicesCommand()
        : base("devices", "List the hardware, and say why any of it cannot be used.", "kllr devices")
    {
        Add(_check);
        Add(_backend);
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        Backend only = arguments.Choice<Backend>(_backend);
        DeviceInfo[] devices =
            [.. Backends.Where(backend => only == Backend.Auto || only == backend).SelectMany(DeviceFinder.Find)];
        string cpu = CpuBackend.Create(new Workers(Environment.ProcessorCount, cancellation)).Device;
        var table = new TextTable(["backend", "number", "device", "memory", "state"]) { AlignRight = false };
        table.Add(["cpu", "", cpu, "", "usable"]);
        foreach (DeviceInfo device in devices)
        {
            table.Add(Row(device));
        }

        table.Write(terminal.Output);
        return !arguments.Has(_check) || CheckAll(devices, terminal, cancellation) ? 0 : Tool.Failed;
    }

    private static string[] Row(DeviceInfo device)
    {
        bool exists = device.Memory > 0;
        string number = exists ? $"{device.Number}" : "";
        string memory = exists ? Invariant($"{device.Memory / (double)(1 << 30):0.0} GiB") : "";
        string state = device switch
        {
            { Problem: { } problem } => $"unusable: {problem}",
            { IsGpu: true } => "usable",
            _ => "usable for testing; slower than cpu, so never chosen by auto",
        };
        return [Words.Of(device.Backend), number, device.Name, memory, state];
    }

    private static bool CheckAll(DeviceInfo[] devices, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Output.WriteLine($"{string.Join('\n', SystemReport.Lines())}\n");
        bool passed = !devices.Any(device => device.DriverFailed);
        foreach (DeviceInfo device in devices.Where(device => device.Problem is null))
        {
            // A driver may crash the process, and the report should then say which device it was on.
            terminal.Output.Write($"{Words.Of(device.Backend)} ({device.Name}): ");
            terminal.Output.Flush();
            List<string> lines = device.Details is { } details ? [$"device {device.Number}: {details}"] : [];
            bool agrees = Check(device, lines, cancellation);
            terminal.Output.WriteLine(string.Join("\n  ", [agrees ? "passed" : "FAILED", .. lines]));
            passed &= agrees;
        }

        return passed;
    }

    private static bool Check(DeviceInfo device, List<string> lines, CancellationToken cancellation)
    {
        try
        {
            if (RateProbe.Of(device) is { Doubles: > 0 } rates)
            {
                lines.Add(Invariant(
                    $"multiply-adds: {rates.Doubles / 1e9:N0} G/s of doubles, {rates.Floats / 1e9:N0} G/s of floats"));
            }

            DeviceCheck check = DeviceCheck.Run(device, cancellation);
            lines.Add(Invariant($"largest difference from cpu: {check.Error:G2} of the tolerance"));
            lines.Add($"{check.Job}: {Seconds(check.Time)}, and {Seconds(check.CpuTime)} on cpu");
            return check.Passed;
        }
        catch (DeviceException error)
        {
            lines.AddRange(error.Message.Split('\n'));
            return false;
        }
    }

    private static string Seconds(TimeSpan time) => Invariant($"{time.TotalSeconds:0.00} s");
}
