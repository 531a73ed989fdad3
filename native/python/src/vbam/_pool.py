"""Evaluates in the user's pool: a point at a time where it can, and else by its map."""

import contextlib
import os
import queue
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from typing import Any

import numpy as np

from ._density import Call, Density, blame, missing
from ._engine import Floats
from ._errors import WorkerDiedError
from ._failures import Failure, attempt
from ._watch import WorkerWatch

#: Ctrl-C may have ended the workers too, so they are waited for only this many seconds after it.
PATIENCE = 2.0

#: The seconds between looks at whether the workers are alive.
CHECK_INTERVAL = 0.1


def size_of(pool: Any) -> int:
    """Return the number of a pool's workers, which few kinds of pool make public."""
    for name in ("num_workers", "_max_workers", "_processes", "size"):
        size = getattr(pool, name, None)
        if isinstance(size, int) and size > 0:
            return size
    return os.cpu_count() or 1


class _Guarded:
    """Evaluates a row of a limit and a point, for a map."""

    def __init__(self, call: Call) -> None:
        self.call = call

    def __call__(self, row: Floats) -> Any:
        return attempt(self.call, row[1:], float(row[0]))


class Pooled:
    """Hands points to a pool by their tickets, and takes the results in any order."""

    def __init__(self, pool: Any, density: Density, stopping: Callable[[], bool]) -> None:
        if not any(hasattr(pool, way) for way in ("submit", "apply_async", "map")):
            raise ValueError("A pool needs a method submit, apply_async or map.")
        self.pool, self.density, self.stopping = pool, density, stopping
        self.finished: queue.SimpleQueue[tuple[float, Floats, Any]] = queue.SimpleQueue()
        self.futures: set[Any] = set()
        self.jobs: dict[float, Any] = {}
        self.watch = WorkerWatch(pool)
        self.checked = time.monotonic()

    def _hand(self, ticket: float, limit: float, point: Floats) -> None:
        def deliver(result: Any) -> None:
            self.finished.put((ticket, point, result))

        def collect(future: Any) -> None:
            self.futures.discard(future)
            if not future.cancelled():
                deliver(future.exception() or future.result())

        function, *arguments = self.watch.task(self.density.call, ticket, point, limit)
        if hasattr(self.pool, "submit"):
            try:
                future = self.pool.submit(function, *arguments)
            except BrokenExecutor as error:
                deliver(error)
                return
            self.futures.add(future)
            future.add_done_callback(collect)
        else:
            self.jobs[ticket] = self.pool.apply_async(
                function, tuple(arguments), callback=deliver, error_callback=deliver
            )

    def _next(self) -> tuple[float, Floats, Any]:
        deadline = time.monotonic() + PATIENCE
        while True:
            if time.monotonic() > self.checked + CHECK_INTERVAL and not self.stopping():
                self.checked = time.monotonic()
                # An executor reports a death itself.
                if not hasattr(self.pool, "submit"):
                    self._check()
            try:
                return self.finished.get(timeout=CHECK_INTERVAL)
            except queue.Empty:
                if not self.stopping():
                    deadline = time.monotonic() + PATIENCE
                elif time.monotonic() > deadline:
                    raise KeyboardInterrupt from None

    def _check(self) -> None:
        try:
            for lost in self.watch.check():
                self._forget(lost[0])
                self.finished.put(lost)
        except WorkerDiedError:
            for ticket in self.jobs:
                self._forget(ticket)
            raise

    def _forget(self, ticket: float) -> None:
        """The pool's join() would wait for a lost task for ever."""
        with contextlib.suppress(AttributeError, KeyError):
            del self.pool._cache[self.jobs[ticket]._job]

    def _exchange(self, sent: Floats) -> list[tuple[float, Floats, Any]]:
        for row in sent:
            self._hand(row[0], float(row[1]), row[2:])
        self.watch.note_workers()
        done = [self._next()]
        done += [self.finished.get() for _ in range(self.finished.qsize())]
        broken = []
        for ticket, _, result in done:
            if isinstance(result, BrokenExecutor):
                broken.append(result)
            else:
                self.jobs.pop(ticket, None)
                self.watch.answered(ticket)
        if broken and self.stopping():
            raise KeyboardInterrupt
        if broken:
            self.watch.check(broken[0])
        return done

    def trade(self, sent: Floats, derived: int) -> tuple[Floats, Floats, dict[int, Failure]]:
        """Take rows of a ticket, a limit and a point, and wait for at least one answer.

        Return the answers' points, their rows of a ticket and numbers, and the failures by row.
        """
        if hasattr(self.pool, "submit") or hasattr(self.pool, "apply_async"):
            done = self._exchange(sent)
        else:
            results = self.pool.map(_Guarded(self.density.call), list(sent[:, 1:].copy()))
            done = list(zip(sent[:, 0], sent[:, 2:], results, strict=True))
        rows: list[list[float]] = []
        failures = {}
        for ticket, point, result in done:
            if isinstance(result, Failure):
                failures[len(rows)] = result
                rows.append([ticket, *missing(derived)])
                continue
            try:
                # This is the pool's own error, or one such as SystemExit.
                if isinstance(result, BaseException):
                    raise result
                rows.append([ticket, *self.density.row(result, derived)])
            except BaseException as error:
                blame(error, point)
                raise
        points, answers = np.array([point for _, point, _ in done]), np.array(rows)
        if self.density.priors:
            answers[:, 1] += self.density.log_prior(points)
        return points, answers, failures

    def cancel(self) -> None:
        """Drop the points that no worker has begun."""
        for future in list(self.futures):
            future.cancel()
        # Other workers may have died, or may yet, and nobody waits for their answers.
        for ticket in self.jobs:
            self._forget(ticket)
        self.watch.close()
