"""Builds the wheel: the package, and the library compiled for this machine's platform."""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup  # type: ignore[import]
from setuptools.command.build_py import build_py  # type: ignore[import]

ROOT = Path(__file__).resolve().parents[2]


class BuildWithAssemblies(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib, "kllr_gpu")
        shutil.copy(ROOT / "LICENSE", package)

        # As native code: compiling at each start would take longer than a small fit.
        subprocess.run(
            [
                "dotnet", "publish", ROOT / "src" / "KllrGpu.Interop", "--configuration", "Release",
                "--use-current-runtime", "--no-self-contained", "-p:PublishReadyToRun=true",
                "-p:PublishDocumentationFile=false", "-p:PublishReferencesDocumentationFiles=false",
                "--output", package / "assemblies",
            ],
            check=True,
        )


def version() -> str:
    return str(re.findall("<Version>(.+)</Version>", (ROOT / "Directory.Build.props").read_text())[0])


# A fresh folder keeps stale files out of the wheel, and copies of the package out of the checkout.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=version(),
        cmdclass={"build_py": BuildWithAssemblies},
        options={
            "build": {"build_base": os.path.join(scratch, "build")},
            "egg_info": {"egg_base": scratch},
            "bdist_wheel": {"plat_name": sysconfig.get_platform()},
        },
    )
