"""Writes files whole or not at all."""

from __future__ import annotations

import os
import shutil
from pathlib import Path


def write(path: str | os.PathLike[str], content: bytes) -> None:
    """A pipe or a device is written into as it stands, and so is a file that cannot be replaced."""
    given = Path(path).expanduser()
    file = Path(os.path.realpath(given))
    is_replaceable = file.is_file() and os.access(file, os.W_OK) if given.exists() else True
    if not is_replaceable or not os.access(file.parent, os.W_OK):
        given.write_bytes(content)
        return
    draft = file.with_name(f".kllr-{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        if file.exists():
            shutil.copymode(file, draft)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
