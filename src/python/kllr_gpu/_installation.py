"""Finds an installation of .NET."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from .errors import HostError

LEAST_VERSION = 10
HOST_LIBRARY = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}.get(sys.platform, "libhostfxr.so")

HOW_TO_INSTALL = (
    f"Install the .NET {LEAST_VERSION} runtime from https://dotnet.microsoft.com/download. Without root, "
    f"`bash dotnet-install.sh --runtime dotnet --channel {LEAST_VERSION}.0`, with the script from "
    "https://dot.net/v1/dotnet-install.sh, puts it in ~/.dotnet. If it is elsewhere, set DOTNET_ROOT to its folder."
)


def find_host() -> Path:
    """The newest hostfxr, which is the library that starts a runtime, of the first installation that will do."""
    searched = list(dict.fromkeys(_roots()))
    for root in searched:
        hosts = list(root.glob(f"host/fxr/*/{HOST_LIBRARY}"))
        runtimes = root.glob("shared/Microsoft.NETCore.App/*")
        if hosts and any(_version(runtime) >= [LEAST_VERSION] for runtime in runtimes):
            return max(hosts, key=lambda host: _version(host.parent))
    raise HostError(
        f"kllr_gpu needs .NET {LEAST_VERSION} or later, and found none in {', '.join(map(str, searched))}. "
        + HOW_TO_INSTALL
    )


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("DOTNET_ROOT"):
        yield Path(chosen)
        return
    if command := shutil.which("dotnet"):
        yield Path(command).resolve().parent
    yield Path(os.path.expanduser("~/.dotnet"))
    yield Path(sys.prefix, "lib", "dotnet")
    if sys.platform == "win32":
        yield Path(os.environ.get("ProgramFiles", "C:/Program Files"), "dotnet")
    else:
        yield from map(Path, ["/usr/share/dotnet", "/usr/lib/dotnet", "/usr/lib64/dotnet", "/usr/local/share/dotnet"])


def _version(folder: Path) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", folder.name)[:3]]
