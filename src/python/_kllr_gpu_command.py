"""The `kllr` command, which hands its process over to the tool that the wheel carries.

It lies outside the package because importing that imports numpy, which takes as long as a small fit.
"""

import os
import signal
import sys


def main() -> None:
    tool = os.path.join(os.path.dirname(os.path.abspath(__file__)), "kllr_gpu", "assemblies", "kllr")
    try:
        if sys.platform == "win32":
            import subprocess

            # Windows cannot replace a process. Ctrl-C reaches the tool too, and the tool decides how to end.
            signal.signal(signal.SIGINT, lambda *_: None)
            sys.exit(subprocess.call([f"{tool}.exe", *sys.argv[1:]]))

        # Python ignores these as it starts, and the tool would take that for the user's wish.
        for number in (signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(number, signal.SIG_DFL)
        os.execv(tool, [tool, *sys.argv[1:]])
    except OSError as error:
        sys.exit(
            f"kllr: {tool} cannot be started: {error.strerror}. Install the wheel for this platform again, on a file "
            "system that lets programs run."
        )
