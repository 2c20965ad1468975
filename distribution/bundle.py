"""Builds the folder that a wheel and an archive both carry: the tool, the library for Python, and .NET itself."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]

# The platforms of a release, as .NET and as pip name them. audit.py holds each tag against the wheel's native files.
TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-arm64": "macosx_12_0_arm64",
    "win-x64": "win_amd64",
}

FRAMEWORK = "Microsoft.NETCore.App"

# Debuggers, tracers and spare garbage collectors. One of them links to LTTng, which manylinux does not allow.
UNUSED = re.compile(r"createdump|mscordaccore|mscordbi|traceptprovider|clrgc")


def version() -> str:
    return str(ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version"))


def build(platform: str, folder: Path) -> None:
    """Fills a new folder. Any system can build for any platform."""
    published = _publish(platform, folder)
    suffix = ".exe" if platform.startswith("win") else ""
    (folder / f"KllrGpu.Cli{suffix}").rename(folder / f"kllr{suffix}").chmod(0o755)

    pack = next(each for each in published["Items"]["ResolvedRuntimePack"] if each["FrameworkName"] == FRAMEWORK)
    runtime = Path(pack["PackageDirectory"])
    _install_runtime(runtime / "runtimes" / platform, pack["NuGetPackageVersion"], folder / "runtime")

    libraries = json.loads((folder / "KllrGpu.Cli.deps.json").read_bytes())["libraries"].values()
    cache = Path(published["Properties"]["NuGetPackageRoot"])
    packages = [cache / library["path"] for library in libraries if library["type"] == "package"]
    (folder / "THIRD-PARTY-NOTICES.txt").write_text(_notices([runtime, *packages]), encoding="utf-8")
    shutil.copy(ROOT / "LICENSE", folder)


def _publish(platform: str, folder: Path) -> Any:
    """Compiles the tool, and returns MSBuild's account of where its packages lie."""
    if (dotnet := shutil.which("dotnet")) is None:
        sys.exit(
            "Building kllr_gpu from its source needs the .NET 10 SDK (https://dotnet.microsoft.com/download), and "
            "there is no `dotnet` on the PATH. A wheel that is already built needs no .NET."
        )
    with tempfile.TemporaryDirectory() as scratch:
        account = Path(scratch, "account.json")
        command = [
            dotnet, "publish", "src/KllrGpu.Cli", "--configuration", "Release", "--output", str(folder.resolve()),
            f"-p:BundleFor={platform}", "-p:RunAnalyzers=false",
            "-getProperty:NuGetPackageRoot", "-getItem:ResolvedRuntimePack", f"-getResultOutputFile:{account}",
        ]
        if subprocess.run(command, cwd=ROOT).returncode:
            sys.exit(f"`dotnet publish` failed for {platform}. It needs the .NET 10 SDK, and access to NuGet.")
        return json.loads(account.read_bytes())


def _install_runtime(pack: Path, release: str, root: Path) -> None:
    """Lays out a runtime pack as an installation of .NET.

    A self-contained application would be simpler, but .NET lets another program, such as Python, start only a runtime
    that is laid out in this way.
    """
    host, framework = root / "host" / "fxr" / release, root / "shared" / FRAMEWORK / release
    host.mkdir(parents=True)
    framework.mkdir(parents=True)
    for file in [*pack.glob("lib/*/*"), *pack.glob("native/*")]:
        if not UNUSED.search(file.name):
            shutil.copyfile(file, (host if "hostfxr" in file.name else framework) / file.name)

    manifest = framework / f"{FRAMEWORK}.deps.json"
    manifest.write_text(json.dumps(json.loads(
        manifest.read_bytes(), object_pairs_hook=lambda pairs: {k: v for k, v in pairs if not UNUSED.search(k)},
    )))


def _notices(packages: list[Path]) -> str:
    """Each package's owners and licence, and then every distinct licence text that the packages hold."""
    credits = []
    texts: dict[str, list[str]] = {}
    for package in packages:
        metadata = ElementTree.parse(next(package.glob("*.nuspec")))
        name, release, authors, notice, licence, address = (
            metadata.findtext(f".//{{*}}{key}")
            for key in ("id", "version", "authors", "copyright", "license", "licenseUrl")
        )
        if licence and (package / licence).is_file():
            address = f"{licence}, below"
        credits.append(f"{name} {release}\n    {notice or authors}\n    Licence: {address}\n")
        for file in sorted(package.iterdir()):
            if file.is_file() and file.name.upper().startswith(("LICENSE", "THIRD-PARTY")):
                text = file.read_text(encoding="utf-8-sig", errors="replace")
                texts.setdefault(text, []).append(f"======== {file.name} of {name}\n")
    return "\n".join([*credits, *("".join([*titles, "\n", text]) for text, titles in texts.items())])
