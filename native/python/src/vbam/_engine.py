"""The engine's process, and the frames that cross its pipes.

A frame is two little-endian 32-bit integers, its kind and its length, and a body. The first, START,
names a task in JSON. The engine then sends these, of which the first four need a reply of the same
kind, or ERROR with a text. STOP is added to a reply's kind to ask the run to save and end.

    EVALUATE  k, then (limit, point)s         ->  for each, the log density and k derived quantities
    TRADE     k, then (ticket, limit, point)s ->  (ticket, 1 + k numbers) for any that are out
    DISCOVER  the initial point               ->  JSON with the names of the derived quantities
    FURTHER   which, k, then the arguments    ->  the k numbers of one of the further functions
    EVENT     JSON: a note, a warning, progress or the count of predictions
    NUMBERS   one column of the draws, chain after chain; then each observation's predictions
    RESULT or ERROR, in JSON, which ends the task

A limit is the seconds that the point's call may take. If the function failed at some rows of a
reply, FAILURES comes before it: JSON with a text for each such row, empty for a call given up.
"""

import contextlib
import json
import locale
import os
import select
import struct
import subprocess
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _java
from ._errors import SamplingError

Floats = NDArray[np.float64]
Facts = dict[str, Any]

START, EVALUATE, TRADE, DISCOVER, EVENT, NUMBERS, RESULT, ERROR, FAILURES, FURTHER = range(10)
STOP = 64

_HEAD = struct.Struct("<ii")

#: To sleep and be woken takes longer than a step of the engine, so it is first awaited awake.
_AWAKE_SECONDS = 50e-6


def frame(kind: int, body: bytes) -> bytes:
    """Return a frame as it crosses the pipe."""
    return _HEAD.pack(kind, len(body)) + body


def _environment() -> dict[str, str]:
    """In the C locale Python takes paths for UTF-8, and Java must do the same."""
    plain = locale.setlocale(locale.LC_CTYPE) in ("C", "POSIX")
    return {**os.environ, "LC_ALL": "C.UTF-8"} if plain else dict(os.environ)


def _awaiting(pipe: int) -> Callable[[], None]:
    """Return a function that waits for the pipe for a moment, if the engine has another core."""
    if not hasattr(os, "sched_getaffinity") or len(os.sched_getaffinity(0)) == 1:
        return lambda: None
    poller = select.poll()
    poller.register(pipe, select.POLLIN)

    def wait() -> None:
        deadline = time.perf_counter() + _AWAKE_SECONDS
        while not poller.poll(0) and time.perf_counter() < deadline:
            os.sched_yield()

    return wait


def perform(
    task: Facts, answer: Callable[[int, bytes], bytes | None] | None = None
) -> tuple[Facts, list[Floats]]:
    """Run one task in a new process, and return its result and its columns of draws."""
    # In a session of its own it gets no Ctrl-C, and can save when it is asked to.
    process = subprocess.Popen(
        [*_java.command("org.vbam.bridge.Bridge"), str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        env=_environment(),
    )
    assert process.stdin and process.stdout
    read, write, flush = process.stdout.read, process.stdin.write, process.stdin.flush
    await_briefly = _awaiting(process.stdout.fileno())
    columns: list[Floats] = []
    reply: bytes | None = frame(START, json.dumps(task).encode())
    heard = False
    try:
        while True:
            if reply:
                try:
                    write(reply)
                    flush()
                except BrokenPipeError:
                    pass
                await_briefly()
            head = read(_HEAD.size)
            if len(head) < _HEAD.size:
                ending = f"Java ended with status {process.wait()}."
                raise SamplingError(ending) if heard else _java.missing(ending)
            heard = True
            kind, length = _HEAD.unpack(head)
            body = read(length)
            if (kind < NUMBERS or kind == FURTHER) and answer:
                reply = answer(kind, body)
            elif kind == NUMBERS:
                reply = None
                columns.append(np.frombuffer(body, "<f8"))
            elif kind == RESULT:
                return json.loads(body), columns
            else:
                error = json.loads(body)
                failure = (ValueError if error["input"] else SamplingError)(error["message"])
                if error.get("point"):
                    failure.point = np.array(error["point"], float)  # type: ignore[union-attr]
                raise failure
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
        with contextlib.suppress(BrokenPipeError):
            process.stdin.close()
