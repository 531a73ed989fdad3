"""What the package raises and warns of. Bad input is a ValueError."""

from concurrent.futures.process import BrokenProcessPool
from typing import Any


class SamplingError(RuntimeError):
    """The run failed under way. Its folder keeps what it made."""


class WorkerDiedError(SamplingError, BrokenProcessPool):
    """A pool's process ended under way. Code that catches an executor's own error catches this."""

    point: Any


class JavaNotFoundError(RuntimeError):
    """There is no Java 17 or later to run the engine."""


class SamplingWarning(UserWarning):
    """Something in the run may need attention."""


class ConvergenceWarning(SamplingWarning):
    """The draws did not pass their checks."""
