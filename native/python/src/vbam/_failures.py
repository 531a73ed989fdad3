"""Calls the user's function so that an exception, or a call that is too long, fails only its point.

The engine decides whether that ends the run. A call is interrupted by a spare signal from a thread
of ours, so it costs no system call, and SIGALRM and the process's timers stay the user's.
"""

import contextlib
import math
import os
import signal
import threading
import traceback
from collections import deque
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any

import cloudpickle

from ._engine import Floats
from ._errors import SamplingError

#: Ticks are counted, so that a pause of the whole process is not held against a call.
_TICK_SECONDS = 0.1

#: A function that catches the interruption has this long to clean up before the next.
_REPEAT_SECONDS = 1.0

#: A point that was evaluated ahead may end the run some time after it failed.
_MOST_KEPT = 1000

#: Only the latest exceptions keep their frames' variables, which may be large.
_MOST_WITH_VARIABLES = 8


def describe(error: BaseException) -> str:
    """Return an exception's type and message, as text that UTF-8 can hold."""
    return f"{type(error).__name__}: {error}".encode(errors="replace").decode()


class Failure:
    """What a call gives in place of a result: its exception, or None if it was given up."""

    def __init__(self, error: Exception | None) -> None:
        self.error = error

    def __reduce__(self) -> tuple[Any, ...]:
        """An exception that cannot be pickled, or not unpickled, must not break the pool."""
        if self.error is None:
            return Failure, (None,)
        pickled = b""
        with contextlib.suppress(Exception):
            pickled = cloudpickle.dumps(self.error)
        trace = "".join(traceback.format_exception(self.error))
        return _from_worker, (pickled, describe(self.error), trace)


class _WorkerError(Exception):
    """Shows the traceback that an exception had in a worker."""


def _from_worker(pickled: bytes, text: str, trace: str) -> Failure:
    try:
        error = cloudpickle.loads(pickled)
    except Exception:
        error = SamplingError(text)
    error.__cause__ = _WorkerError("\n" + trace)
    return Failure(error)


class Raised:
    """The latest exceptions of a run's function, by their points."""

    def __init__(self) -> None:
        self._kept: deque[tuple[list[float], Exception]] = deque(maxlen=_MOST_KEPT)

    def keep(self, points: Floats, failures: Mapping[int, Failure]) -> dict[int, str]:
        """Take the failures of some rows, and return their texts for the engine."""
        texts = dict.fromkeys(failures, "")
        for row, failure in failures.items():
            if failure.error is not None:
                texts[row] = describe(failure.error)
                self._kept.append((points[row].tolist(), failure.error))
                if len(self._kept) > _MOST_WITH_VARIABLES:
                    traceback.clear_frames(self._kept[-1 - _MOST_WITH_VARIABLES][1].__traceback__)
        return texts

    def at(self, point: Floats) -> Exception | None:
        """Return the exception of a point, if it is still kept."""
        # A simulator is not given the noise's parameters, which come last.
        wanted = point.tolist()
        return next((error for at, error in reversed(self._kept) if at == wanted[: len(at)]), None)


class _Interruption(BaseException):
    """It is no Exception, so that the function's own handlers let it pass."""


class _Countdown:
    """The time that one call has left."""

    interrupted = False

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class _Timer:
    """Interrupts the call on the main thread, which must be the one that makes this."""

    def __init__(self) -> None:
        self.call: _Countdown | None = None
        self._stopped = threading.Event()
        spare = (
            range(signal.SIGRTMAX, signal.SIGRTMIN, -1)
            if hasattr(signal, "SIGRTMIN")
            else [getattr(signal, "SIGURG", 0)]
        )
        self._signal = next((n for n in spare if n and signal.getsignal(n) == signal.SIG_DFL), 0)
        self._thread = threading.Thread(
            target=self._count, args=(threading.get_ident(),), name="vbam-timer", daemon=True
        )
        if self._signal:
            signal.signal(self._signal, self._interrupt)
        self._thread.start()

    def _has_signal(self) -> bool:
        return bool(self._signal) and signal.getsignal(self._signal) == self._interrupt

    def _count(self, main: int) -> None:
        while not self._stopped.wait(_TICK_SECONDS):
            if call := self.call:
                if call.seconds <= 0 and self._has_signal():
                    signal.pthread_kill(main, self._signal)
                call.seconds -= _TICK_SECONDS

    def _interrupt(self, _: int, frame: FrameType | None) -> None:
        call = self.call
        if call and call.seconds <= 0 and frame and frame.f_back:
            # The call may just have ended, and then nothing would catch the exception.
            callers = traceback.walk_stack(frame.f_back)
            if any(caller.f_code is attempt.__code__ for caller, _ in callers):
                call.seconds, call.interrupted = _REPEAT_SECONDS, True
                raise _Interruption

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()
        if self._has_signal():
            signal.signal(self._signal, signal.SIG_DFL)


#: The timer of each process, since a forked one lacks its parent's thread.
_timers: list[_Timer] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_timers.clear)


def _on_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


def stop_timer() -> None:
    """End this process's timer thread, and give its signal back."""
    if _timers and _on_main_thread():
        _timers.pop().stop()


def attempt(function: Callable[[Floats], Any], x: Floats, seconds: float) -> Any:
    """Return the function's result, or a Failure. Only a main thread can be interrupted."""
    if seconds == math.inf or not _on_main_thread():
        try:
            return function(x)
        except Exception as error:
            return Failure(error)
    if not _timers:
        _timers.append(_Timer())
    timer = _timers[0]
    call = timer.call = _Countdown(seconds)
    try:
        result = function(x)
    except Exception as error:
        result = Failure(error)
    except _Interruption:
        result = Failure(None)
    finally:
        timer.call = None
    # What a function makes of an interruption that it has caught is not its value.
    return Failure(None) if call.interrupted else result
