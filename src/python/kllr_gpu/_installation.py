"""Finds the library's assemblies, and an installation of .NET to run them."""

from __future__ import annotations

import os
import platform
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .errors import HostError

ASSEMBLIES = Path(__file__).resolve().parent / "assemblies"
OWN_RUNTIME = ASSEMBLIES / "runtime"
REGISTRATIONS = Path("/etc/dotnet")

LEAST_VERSION = 10

HOW_TO_INSTALL = (
    "Install kllr_gpu from its wheel, which carries a runtime, or install the .NET "
    f"{LEAST_VERSION} runtime from https://dotnet.microsoft.com/download. If it is elsewhere, set DOTNET_ROOT to its "
    "folder."
)


def library_version() -> str:
    """The release of the assemblies, read without starting .NET."""
    with suppress(OSError):
        if found := re.search(rb'"KllrGpu\.Interop/([^"]+)"', (ASSEMBLIES / "KllrGpu.Interop.deps.json").read_bytes()):
            return found[1].decode()
    return "0+unknown"


def native_name(library: str) -> str:
    return {"win32": "{}.dll", "darwin": "lib{}.dylib"}.get(sys.platform, "lib{}.so").format(library)


def find_host() -> Path:
    """The newest hostfxr, which is the library that starts a runtime, of the first installation that will do."""
    searched = list(dict.fromkeys(_roots()))
    for root in searched:
        hosts = list(root.glob(f"host/fxr/*/{native_name('hostfxr')}"))
        runtimes = root.glob("shared/Microsoft.NETCore.App/*")
        if hosts and any(_version(runtime) >= [LEAST_VERSION] for runtime in runtimes):
            return max(hosts, key=lambda host: _version(host.parent))
    raise HostError(
        f"kllr_gpu needs .NET {LEAST_VERSION} or later, and found none in {', '.join(map(str, searched))}. "
        + HOW_TO_INSTALL
    )


def _roots() -> Iterator[Path]:
    # A cluster's modules may set DOTNET_ROOT for other programs, so no variable displaces the wheel's own runtime.
    if OWN_RUNTIME.is_dir():
        yield OWN_RUNTIME
        return

    # Microsoft's order: the variables, of which the first to name a folder is final, the registration, the default.
    architecture = "arm64" if platform.machine().lower() in ("arm64", "aarch64") else "x64"
    for variable in (f"DOTNET_ROOT_{architecture.upper()}", "DOTNET_ROOT"):
        if chosen := os.environ.get(variable):
            yield Path(chosen)
            if os.path.isdir(chosen):
                return
    yield from _registered(architecture)
    if sys.platform == "win32":
        yield Path(os.environ.get("ProgramFiles", "C:/Program Files"), "dotnet")
    else:
        yield Path("/usr/local/share/dotnet" if sys.platform == "darwin" else "/usr/share/dotnet")

    # Microsoft's script, conda and some distributions install .NET without registering it.
    if command := shutil.which("dotnet"):
        yield Path(command).resolve().parent
    yield Path(os.path.expanduser("~/.dotnet"))
    yield Path(sys.prefix, "lib", "dotnet")
    if sys.platform == "linux":
        yield from map(Path, ["/usr/lib/dotnet", "/usr/lib64/dotnet", "/usr/local/share/dotnet"])


def _registered(architecture: str) -> Iterator[Path]:
    if sys.platform == "win32":
        import winreg

        name = rf"SOFTWARE\dotnet\Setup\InstalledVersions\{architecture}"
        access = winreg.KEY_READ | winreg.KEY_WOW64_32KEY
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name, access=access) as key:
            yield Path(winreg.QueryValueEx(key, "InstallLocation")[0])
    else:
        for name in (f"install_location_{architecture}", "install_location"):
            with suppress(OSError):
                if line := (REGISTRATIONS / name).read_bytes().partition(b"\n")[0].strip():
                    yield Path(os.fsdecode(line))


def _version(folder: Path) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", folder.name)[:3]]
