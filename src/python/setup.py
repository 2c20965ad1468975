"""Builds the wheel, for this machine or for the platform that KLLR_PLATFORM names, such as linux-arm64."""

import os
import platform
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup  # type: ignore[import]
from setuptools.command.build_py import build_py  # type: ignore[import]

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "distribution"))

import bundle  # noqa: E402


def this_platform() -> str:
    """That of the interpreter, which under emulation is not that of the SDK."""
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        system = "linux-musl"
    machine = sysconfig.get_platform().split("-")[-1] if system == "win" else platform.machine()
    return f"{system}-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)


PLATFORM = os.environ.get("KLLR_PLATFORM") or this_platform()
if PLATFORM not in (*bundle.TAGS, this_platform()):
    sys.exit(f"KLLR_PLATFORM is '{PLATFORM}', but must be one of {', '.join(bundle.TAGS)}.")


class BuildWithAssemblies(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        bundle.build(PLATFORM, Path(self.build_lib, "kllr_gpu", "assemblies"))


# A fresh folder keeps stale files out of the wheel, and copies of the package out of the checkout.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=bundle.version(),
        # Old and new releases of setuptools accept no common spelling of this in pyproject.toml.
        license="MIT",
        cmdclass={"build_py": BuildWithAssemblies},
        options={
            "build": {"build_base": os.path.join(scratch, "build")},
            "egg_info": {"egg_base": scratch},
            "bdist_wheel": {"plat_name": bundle.TAGS.get(PLATFORM, sysconfig.get_platform())},
        },
    )
