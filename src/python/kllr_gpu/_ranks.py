"""Carries the library's messages between the ranks of an mpi4py communicator."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ._bridge import Asked, Floats, Shared
from .errors import KllrError, OptionError

VALUES, FAILURE = 1, 2
PAUSE_SECONDS = 1e-4


class _FailedElsewhere(Exception):
    """Stops this rank's part of a fit that another has given up."""


class Ranks:
    """The ranks of one fit. If one of them raises, all do, and the communicator stays fit for use.

    No step blocks before its partner is known to be there, since that partner may have failed instead.
    """

    def __init__(self, comm: Any) -> None:
        self._mpi: Any = sys.modules.get("mpi4py.MPI")
        if not isinstance(comm, getattr(self._mpi, "Intracomm", ())):
            raise OptionError(f"comm: Expected a communicator of mpi4py, such as MPI.COMM_WORLD, not {comm!r}.")

        # On a copy, the caller's own messages cannot be mistaken for ours.
        self._comm = comm.Dup()
        self.rank, self.size = comm.Get_rank(), comm.Get_size()
        self._sending: list[tuple[Any, Floats]] = []

    def __enter__(self) -> Ranks:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        own = None if isinstance(error, _FailedElsewhere) else error
        for rank in range(self.size if own is not None else 0):
            if rank != self.rank:
                self._post(np.empty(0), rank, FAILURE)
        self._drain()
        failures = self._comm.allgather(None if own is None else _portable(own))
        self._comm.Free()
        for rank, failure in enumerate(failures):
            if own is None and failure is not None:
                raise failure[0](f"On rank {rank}: {failure[1]}") from None

    def describe(self) -> dict[str, Any]:
        return {
            "rank": self.rank, "size": self.size, "launched": self._mpi.COMM_WORLD.Get_size(),
            "send": Asked(self._send), "receive": Asked(self._receive),
        }

    def check(self) -> None:
        if self._comm.Iprobe(self._mpi.ANY_SOURCE, FAILURE):
            raise _FailedElsewhere

    def _send(self, values: Floats, rank: int) -> dict[str, Any]:
        self._until(self._post(values, rank, VALUES).Test)
        self._sending.clear()
        return {}

    def _receive(self, rank: int) -> dict[str, Any]:
        status = self._mpi.Status()
        self._until(lambda: self._comm.Iprobe(rank, VALUES, status))
        return {"values": Shared(self._take(status)[np.newaxis])}

    def _post(self, values: Floats, rank: int, tag: int) -> Any:
        request = self._comm.Issend([values, self._mpi.DOUBLE], rank, tag)
        self._sending.append((request, values))
        return request

    def _take(self, status: Any) -> Floats:
        values = np.empty(status.Get_count(self._mpi.DOUBLE))
        self._comm.Recv([values, self._mpi.DOUBLE], status.Get_source(), status.Get_tag())
        return values

    def _until(self, is_done: Callable[[], bool]) -> None:
        while not is_done():
            self.check()
            time.sleep(PAUSE_SECONDS)

    def _drain(self) -> None:
        """Discards messages until every rank has had all of its own received, which is when it joins the barrier."""
        status, barrier = self._mpi.Status(), None
        while barrier is None or not barrier.Test():
            if self._comm.Iprobe(self._mpi.ANY_SOURCE, self._mpi.ANY_TAG, status):
                self._take(status)
            elif barrier is None and all(request.Test() for request, _ in self._sending):
                barrier = self._comm.Ibarrier()
            else:
                time.sleep(PAUSE_SECONDS)


def _portable(error: BaseException) -> tuple[type[Exception], str]:
    """Another rank may be unable to unpickle an exception that is not ours."""
    if isinstance(error, KllrError):
        return type(error), str(error)
    return KllrError, repr(error)
