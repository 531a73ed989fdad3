"""Finds the point at which a pool's worker process died.

multiprocessing.Pool replaces such a worker and never answers, and concurrent.futures fails every
point that is out. Neither says which one it was. So a worker writes its process id into the point's
slot of a shared file, and clears it when the function returns.
"""

import contextlib
import os
import signal
import struct
import tempfile
import time
from typing import Any

import numpy as np

from ._density import Call, where
from ._engine import Floats
from ._errors import WorkerDiedError
from ._failures import Failure, attempt

_SLOT = struct.Struct("q")

#: A broken executor has this long to end its workers, whose statuses show which died first.
_TERMINATION_SECONDS = 2.0


def _write(path: str, slot: int, pid: int) -> None:
    # The file is gone if the run has ended, and absent on another machine.
    with contextlib.suppress(OSError), open(path, "r+b", buffering=0) as file:
        os.pwrite(file.fileno(), _SLOT.pack(pid), slot * _SLOT.size)


def _recorded(call: Call, path: str, slot: int, point: Floats, limit: float) -> Any:
    """Evaluate in a worker. SystemExit ends a worker, so it leaves the slot as it is."""
    _write(path, slot, os.getpid())
    result = attempt(call, point, limit)
    _write(path, slot, 0)
    return result


def _exists(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def _processes(pool: Any) -> list[Any]:
    """Return a pool's processes on this machine, which no pool makes public."""
    found: Any = getattr(pool, "_pool", None) or getattr(pool, "_processes", None)
    found = list(found.values()) if isinstance(found, dict) else found
    return [it for it in found if hasattr(it, "pid")] if isinstance(found, list) else []


def _local(pool: Any) -> bool:
    return os.name == "posix" and (
        bool(_processes(pool)) or isinstance(getattr(pool, "_processes", None), dict)
    )


class WorkerWatch:
    """Knows the points that are out, by their tickets."""

    def __init__(self, pool: Any) -> None:
        self._pool = pool
        self._local = _local(pool)
        self._file: Any = None
        self._out: dict[float, tuple[int, Floats]] = {}
        self._free: list[int] = []
        self._known: dict[int, Any] = {}
        self._lost: set[int] = set()

    def task(self, call: Call, ticket: float, point: Floats, limit: float) -> tuple[Any, ...]:
        """Return the function and the arguments that evaluate a point in the pool."""
        slot = self._free.pop() if self._free else len(self._out)
        self._out[ticket] = slot, point
        if not self._local:
            return attempt, call, point.copy(), limit
        if self._file is None:
            self._file = tempfile.NamedTemporaryFile(prefix="vbam-pool-", buffering=0)  # noqa: SIM115
        return _recorded, call, self._file.name, slot, point.copy(), limit

    def note_workers(self) -> None:
        """Keep the processes, since the pool forgets a dead one with its exit status."""
        if self._local:
            self._known.update((process.pid, process) for process in _processes(self._pool))

    def answered(self, ticket: float) -> None:
        """Free a point's slot."""
        self._free.append(self._out.pop(ticket)[0])

    def _evaluating(self) -> dict[int, float]:
        """Return the ticket on which each process is working."""
        size = _SLOT.size * (len(self._out) + len(self._free))
        slots = os.pread(self._file.fileno(), size, 0) if self._file else b""
        pids = np.frombuffer(slots.ljust(size, b"\0"), np.int64)
        return {int(pids[slot]): ticket for ticket, (slot, _) in self._out.items() if pids[slot]}

    def check(self, broken: BaseException | None = None) -> list[tuple[float, Floats, Failure]]:
        """Return the ticket, the point and the failure of each worker that died in a call.

        Raise if one died outside a call, or if the pool has said that it is broken.
        """
        self.note_workers()
        if broken:
            deadline = time.monotonic() + _TERMINATION_SECONDS
            workers = self._known.values()
            while any(it.exitcode is None for it in workers) and time.monotonic() < deadline:
                time.sleep(0.01)
        gone = [pid for pid in self._evaluating() if not _exists(pid)]
        statuses = {pid: process.exitcode for pid, process in self._known.items()}
        # Read again: a worker with maxtasksperchild may just have answered and left.
        tickets = {
            pid: ticket
            for pid, ticket in self._evaluating().items()
            if pid in gone or statuses.get(pid) is not None
        }
        if broken:
            # An executor terminates its other workers.
            own = {pid: status for pid, status in statuses.items() if status != -signal.SIGTERM}
            tickets = {pid: ticket for pid, ticket in tickets.items() if not own or pid in own}
            statuses = own
        points = {pid: self._out[ticket][1] for pid, ticket in tickets.items()}
        explained = self._lost | set(points)
        failed = [status for pid, status in statuses.items() if status and pid not in explained]
        if failed or broken:
            known = [status for pid in points if (status := statuses.get(pid)) is not None]
            suspects = list(points.values()) or [point for _, point in self._out.values()]
            raise _error([*known, *failed], np.array(suspects)) from broken
        lost = []
        for pid, ticket in tickets.items():
            _write(self._file.name, self._out[ticket][0], 0)
            self._lost.add(pid)
            status = statuses.get(pid)
            error = _error([] if status is None else [status], points[pid][None])
            lost.append((ticket, points[pid], Failure(error)))
        self._known = {pid: it for pid, it in self._known.items() if statuses[pid] is None}
        return lost

    def close(self) -> None:
        """Remove the file."""
        if self._file:
            self._file.close()


def _error(statuses: list[int], suspects: Floats) -> WorkerDiedError:
    how = "died"
    if statuses:
        status = statuses[0]
        how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
    points = suspects[0] if len(suspects) == 1 else suspects
    error = WorkerDiedError(
        f"A worker of the pool {how} at {where(points)}. The function may have crashed, exited or "
        "run out of memory there. To reject a point, return -inf."
    )
    error.point = points.copy()
    return error
