"""Starts a .NET runtime through hostfxr, or joins the one that this process already has."""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import CFUNCTYPE, byref, c_char_p, c_int32, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any

from . import _limits
from ._installation import ASSEMBLIES, HOW_TO_INSTALL, LEAST_VERSION, OWN_RUNTIME, find_host, native_name
from .errors import HostError

# Constants of hostfxr.h and coreclr_delegates.h.
LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER = 5
UNMANAGED_CALLERS_ONLY = c_void_p(-1)
OUT_OF_MEMORY = 0x8007000E

REINSTALL = (
    "The wheel's files may be damaged, or on a file system that does not let programs run. Install it again, with "
    "`pip install --force-reinstall`."
)


class Runtime:
    """A process can hold only one. If another package has started it, it serves if it is recent enough."""

    def __init__(self) -> None:
        settings = ASSEMBLIES / "KllrGpu.Interop.runtimeconfig.json"
        if not settings.exists():
            raise HostError(f"{ASSEMBLIES} is missing. Install kllr_gpu from its wheel, which carries that folder.")
        path, self._advice = choose_host()
        try:
            self._host = ctypes.CDLL(str(path))
        except OSError as error:
            raise HostError(f".NET could not be loaded: {error}. {self._advice}") from error

        context, load = c_void_p(), c_void_p()
        self._call(self._host.hostfxr_initialize_for_runtime_config, _text(settings), None, byref(context))
        try:
            self._call(
                self._host.hostfxr_get_runtime_delegate, context, LOAD_ASSEMBLY_AND_GET_FUNCTION_POINTER, byref(load))
        finally:
            self._host.hostfxr_close(context)
        self._load = ctypes.cast(load, CFUNCTYPE(c_int32, *[c_void_p] * 6))

    def function(self, owner: str, name: str) -> c_void_p:
        """The address of a method of a class of KllrGpu.Interop."""
        address = c_void_p()
        self._call(
            self._load, _text(ASSEMBLIES / "KllrGpu.Interop.dll"), _text(f"KllrGpu.Interop.{owner}, KllrGpu.Interop"),
            _text(name), UNMANAGED_CALLERS_ONLY, None, byref(address),
        )
        return address

    def _call(self, function: Any, *arguments: Any) -> None:
        with self._complaints() as lines:
            status = function(*arguments)
        if status < 0:
            code = status & 0xFFFFFFFF
            advice = _limits.TOO_TIGHT if code == OUT_OF_MEMORY else self._advice
            raise HostError("\n".join([f".NET failed to start, with code 0x{code:08X}. {advice}", *lines]))

    @contextmanager
    def _complaints(self) -> Iterator[list[str]]:
        """Collects what hostfxr would write to standard error, which a notebook does not show."""
        lines: list[str] = []
        text = c_wchar_p if sys.platform == "win32" else c_char_p
        writer = CFUNCTYPE(None, text)(lambda line: lines.append(os.fsdecode(line)))
        set_writer = self._host.hostfxr_set_error_writer
        set_writer.argtypes, set_writer.restype = [c_void_p], c_void_p
        previous = set_writer(writer)
        try:
            yield lines
        finally:
            set_writer(previous)


def choose_host() -> tuple[Path, str]:
    """The hostfxr to call, and what to advise if it fails."""
    running = _loaded("coreclr")
    if running is None or OWN_RUNTIME in running.parents:
        return find_host(), REINSTALL if OWN_RUNTIME.is_dir() else HOW_TO_INSTALL
    advice = (
        f"Another .NET runtime, from {running.parent}, is already in this process, and a process can hold only one. "
        f"Have the package that loaded it (pythonnet, for example) use .NET {LEAST_VERSION} or later, or run kllr_gpu "
        "in a process of its own."
    )
    if (host := _loaded("hostfxr")) is None:
        raise HostError(advice)
    return host, advice


def _loaded(library: str) -> Path | None:
    """The file of a native library, if this process has loaded it."""
    name = native_name(library)
    if sys.platform == "win32":
        kernel, path = ctypes.WinDLL("kernel32"), ctypes.create_unicode_buffer(32768)
        kernel.GetModuleHandleW.restype = c_void_p
        module = kernel.GetModuleHandleW(name)
        return Path(path.value) if module and kernel.GetModuleFileNameW(c_void_p(module), path, len(path)) else None
    files: list[bytes] = []
    if sys.platform == "darwin":
        system = ctypes.CDLL(None)
        system._dyld_get_image_name.restype = c_char_p
        files = [system._dyld_get_image_name(index) or b"" for index in range(system._dyld_image_count())]
    else:
        with suppress(OSError):
            files = [line.split(maxsplit=5)[-1] for line in Path("/proc/self/maps").read_bytes().splitlines()]
    return next((Path(os.fsdecode(file)) for file in files if file.endswith(f"/{name}".encode())), None)


def _text(text: str | Path) -> Any:
    return c_wchar_p(str(text)) if sys.platform == "win32" else c_char_p(os.fsencode(text))
