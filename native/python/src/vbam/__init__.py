"""Gradient-free MCMC for expensive densities. The manual is docs/python.md."""

from typing import Any

from ._calibrate import calibrate
from ._errors import ConvergenceWarning, JavaNotFoundError, SamplingError, SamplingWarning
from ._run import Mode, Run, load
from ._sample import options, resume, sample

__all__ = [
    "ConvergenceWarning",
    "JavaNotFoundError",
    "Mode",
    "Run",
    "SamplingError",
    "SamplingWarning",
    "calibrate",
    "load",
    "options",
    "resume",
    "sample",
]


def get_cobaya_class() -> Any:
    """Return the sampler that `sampler: vbam` names in cobaya's input."""
    from ._cobaya import Vbam

    return Vbam
