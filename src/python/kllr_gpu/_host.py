"""Starts .NET in this process, once, and binds the functions of KllrGpu.Interop."""

from __future__ import annotations

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from ctypes import CFUNCTYPE, c_char_p, c_int32, c_int64, c_void_p
from typing import Any

from . import _limits
from ._runtime import Runtime, choose_host
from .errors import HostError

AFTER_FORK = (
    "kllr_gpu cannot run in this process, which was forked from one that had already used it: the threads of .NET do "
    "not survive a fork. Start workers with multiprocessing.get_context('spawn') or 'forkserver', or before the first "
    "fit, or use threads. One fit already uses every core."
)


class Exports:
    """The functions of the C# class of the same name. ctypes releases the GIL while one runs."""

    def __init__(self) -> None:
        # The pipes of diagnostics would stay in the temporary folder when a worker or a kernel is stopped.
        with _signals_kept(), _defaults({"DOTNET_EnableDiagnostics": "0", **_limits.runtime_settings()}):
            self._runtime = Runtime()
        self._bind("Apply", None, owner="RuntimeSettings")()
        self.start = self._bind("Start", None, c_int64, c_char_p, c_int32)
        self.wait = self._bind("Wait", c_int32, c_int64, c_int32, c_void_p)
        self.read_reply = self._bind("ReadReply", None, c_int64, c_void_p, c_int32)
        self.read_array = self._bind("ReadArray", None, c_int64, c_int32, c_void_p)
        self.answer = self._bind("Answer", None, c_int64, c_char_p, c_int32)
        self.end = self._bind("End", c_int32, c_int64, c_int32)

    def _bind(self, name: str, returns: Any, *arguments: Any, owner: str = "Exports") -> Any:
        return ctypes.cast(self._runtime.function(owner, name), CFUNCTYPE(returns, *arguments))


_lock = threading.Lock()
_owner: int | None = None
_exports: Exports | None = None


def exports() -> Exports:
    global _owner, _exports
    if _owner is None:
        # Without .NET, that is the error to give, here and in any child.
        choose_host()
        _owner = os.getpid()

    # Before taking the lock, which a thread that the fork left behind may hold.
    if _owner != os.getpid():
        raise HostError(AFTER_FORK)
    with _lock:
        if _exports is None:
            _exports = Exports()
        _limits.require_room_for_call()
        return _exports


@contextmanager
def _signals_kept() -> Iterator[None]:
    """Removes the handlers that .NET installs for the signals that stop a process.

    They pass a signal on to the process that started .NET, so terminating a forked worker would kill its parent
    instead. The module `signal` could restore them only from the main thread.
    """
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    actions = {number: ctypes.create_string_buffer(512) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT)}
    for number, action in actions.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in actions.items():
            sigaction(number, action, None)


@contextmanager
def _defaults(settings: Mapping[str, str]) -> Iterator[None]:
    """Sets the variables that the user has not, only while the runtime reads them, so that no child inherits them."""
    added = {name: value for name, value in settings.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]
