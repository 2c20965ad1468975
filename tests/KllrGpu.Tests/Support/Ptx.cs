using System.Diagnostics;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Tests;

/// <summary>Compiles and assembles the device kernels for CUDA, without a card. The benchmarks use it too.</summary>
internal static class Ptx
{
    public static Type[] Kernels { get; } = [.. typeof(IKernel).Assembly.GetTypes()
        .Where(type => type.IsValueType && type.IsAssignableTo(typeof(IKernel)))];

    /// <summary>NVIDIA's ptxas, if it is on the PATH.</summary>
    public static string? Assembler { get; } = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ptxas.exe" : "ptxas"))
        .FirstOrDefault(File.Exists);

    public static string Compile(Type kernel, CudaArchitecture architecture)
    {
        using Context context = DeviceFinder.CreateContext(Backend.Emulator);
        using var backend = new PTXBackend(context, architecture, CudaInstructionSet.ISA_70, null!);
        var entry = EntryPointDescription.FromImplicitlyGroupedKernel(
            typeof(KllrGpu.Kernels.Device.EntryPoint).GetMethod("Run")!.MakeGenericMethod(kernel));
        return ((PTXCompiledKernel)backend.Compile(entry, default)).PTXAssembly;
    }

    /// <summary>Returns the assembler's report of registers and spills.</summary>
    public static string Assemble(string ptx, string target)
    {
        string ptxas = Assembler ?? throw new InvalidOperationException("ptxas is not on the PATH.");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kllr-ptx-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "kernel.ptx"), ptx);
            using Process assembler = Process.Start(new ProcessStartInfo(ptxas, ["-v", $"-arch={target}", "kernel.ptx"])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardError = true,
            })!;
            string log = assembler.StandardError.ReadToEnd();
            assembler.WaitForExit();
            return assembler.ExitCode == 0 ? log : throw new InvalidOperationException(log);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
