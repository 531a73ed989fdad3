"""One run: answers the engine's questions, shows its progress, and ends it on Ctrl-C."""

import contextlib
import json
import math
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from . import _engine, _failures
from ._density import blame
from ._engine import DISCOVER, ERROR, EVALUATE, EVENT, FAILURES, FURTHER, STOP, Facts, Floats, frame
from ._errors import SamplingError
from ._further import Further
from ._pool import Pooled

PHASES = {"START": "Starting", "WARMUP": "Warming up", "SAMPLING": "Sampling"}


class Session:
    """After `run`, `interrupted` says whether Ctrl-C came, and `warnings` what to warn of."""

    def __init__(
        self, further: Further, pool: Any, derived: Sequence[str] | None, progress: bool | None
    ) -> None:
        density = further.density
        self.density, self.further, self.derived = density, further, derived
        self.pooled = None if pool is None else Pooled(pool, density, lambda: self.interrupted)
        self.interrupted = False
        self.warnings: list[str] = []
        self._dimension = 0
        self._error: BaseException | None = None
        self._raised = _failures.Raised()
        self._first: Floats | None = None
        self._bar: Any = None
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if watched if progress is None else progress:
            with warnings.catch_warnings():
                # In a notebook without widgets it warns, and then draws a bar of text.
                warnings.simplefilter("ignore")
                from tqdm.auto import tqdm
            self._bar = tqdm(desc=PHASES["START"], unit=" evaluations", smoothing=0.1)

    def run(self, task: Facts) -> tuple[Facts, list[Floats]]:
        """Run to the end. An exception of the user's function is raised as it is."""
        self._dimension = len(task["names"])
        try:
            form = {
                "pooled": self.pooled is not None,
                "vectorized": bool(self.density.vectorize),
                "further": list(self.further.functions),
            }
            with self._catching_interrupts():
                facts, columns = _engine.perform({**task, **form}, self._answer)
            self._show({"phase": "SAMPLING", "evaluations": facts["evaluations"], "fraction": 1})
            return facts, columns
        except (SamplingError, ValueError) as ending:
            point = getattr(ending, "point", None)
            if self._error is None and point is not None:
                self._error = self._raised.at(point)
                if self._error is not None:
                    blame(self._error, point)
            if self._error is None:
                raise
        finally:
            _failures.stop_timer()
            if self.pooled:
                self.pooled.cancel()
            if self._bar is not None:
                self._bar.close()
        raise self._error

    @contextlib.contextmanager
    def _catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C lets the run save. A second one does not wait for that."""

        def interrupt(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, before)

        before = signal.getsignal(signal.SIGINT)
        main = threading.current_thread() is threading.main_thread()
        if not main or before is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)

    def _answer(self, kind: int, body: bytes) -> bytes | None:
        if kind == EVENT:
            self._show(json.loads(body))
            return None
        try:
            reply, failures = self._evaluate(kind, np.frombuffer(body, "<f8"))
        except BaseException as error:
            # The engine hears of it first, to keep the draws that it has.
            self._error = self._error or error
            return frame(ERROR, _failures.describe(error).encode())
        before = frame(FAILURES, json.dumps(failures).encode()) if failures else b""
        return before + frame(kind + STOP * self.interrupted, reply)

    def _evaluate(self, kind: int, numbers: Floats) -> tuple[bytes, dict[int, str]]:
        if kind == DISCOVER:
            return self._discover(numbers), {}
        if kind == FURTHER:
            return self.further.answer(numbers)
        derived = int(numbers[0])
        if kind == EVALUATE:
            if self._first is not None:
                # The engine now asks for the initial point, which has been evaluated.
                first, self._first = self._first, None
                if np.array_equal(numbers[2:], self._initial):
                    return first.tobytes(), {}
            asked = numbers[1:].reshape(-1, 1 + self._dimension)
            points = asked[:, 1:]
            rows, failures = self.density.rows(points, asked[:, 0].tolist(), derived)
        else:
            assert self.pooled
            asked = numbers[1:].reshape(-1, 2 + self._dimension)
            points, rows, failures = self.pooled.trade(asked, derived)
        return rows.tobytes(), self._raised.keep(points, failures) if failures else {}

    def _discover(self, point: Floats) -> bytes:
        self._initial, self._dimension = point, len(point)
        self._first, failures = self.density.rows(point[None], [math.inf], None)
        if failures and (error := failures[0].error) is not None:
            blame(error, point)
            raise error
        names = self.density.names
        if self.derived is not None and self._first[0, 0] > -np.inf:
            if len(self.derived) != len(names):
                raise ValueError(
                    f"derived has {len(self.derived)} names, "
                    f"but the function returns {len(names)} further numbers."
                )
            names = list(self.derived)
        return json.dumps({"derived": names}).encode()

    def _show(self, event: Facts) -> None:
        if "predictions" in event:
            self.density.predictions = event["predictions"]
        elif "warning" in event:
            self.warnings.append(event["warning"])
        elif "phase" in event and self._bar is not None:
            done, fraction = event["evaluations"], event["fraction"]
            self._bar.total = round(done / fraction) if fraction else None
            self._bar.set_description(PHASES[event["phase"]], refresh=False)
            if event.get("workers"):
                busy = f"{event['workers']} workers {event['busy']:.0%} busy"
                self._bar.set_postfix_str(busy, refresh=False)
            self._bar.update(done - self._bar.n)
