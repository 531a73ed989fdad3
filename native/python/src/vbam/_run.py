"""What a run found."""

import csv
import io
import math
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _engine, _fit
from ._engine import Facts, Floats
from ._errors import ConvergenceWarning

_ELEMENT = re.compile(r"(.+?)((?:\.[1-9]\d*)+)", re.DOTALL)

#: Of a longer array, only the first three elements are printed.
_LONGEST_PRINTED = 12


def _arrays(names: Iterable[str]) -> dict[str, list[str]]:
    """Return each array's elements, if they have equally many indices and no scalar its name."""
    taken = list(names)
    found: dict[str, list[re.Match[str]]] = {}
    for element in filter(None, map(_ELEMENT.fullmatch, taken)):
        found.setdefault(element[1], []).append(element)
    return {
        array: [element[0] for element in elements]
        for array, elements in found.items()
        if array not in taken and len({element[2].count(".") for element in elements}) == 1
    }


@dataclass(frozen=True)
class Mode:
    """One of a posterior's separate modes, with its share of the draws and that share's error."""

    place: Floats
    share: float
    share_error: float


class Summary(dict[str, dict[str, float]]):
    """Estimates and diagnostics, as ``summary["a"]["mean"]``. It prints as a table."""

    def __init__(self, facts: Facts) -> None:
        rows = csv.DictReader(io.StringIO(facts["summary"]))
        super().__init__(
            (name, {key: float(text) for key, text in row.items() if key != "parameter"})
            for name, row in zip(facts["columns"][1:], rows, strict=True)
        )
        header, *lines = facts["table"].split("\n")
        rows_of = dict(zip(self, (line for line in lines if line != header), strict=True))
        for array, elements in _arrays(self).items():
            if len(elements) > _LONGEST_PRINTED:
                more = f"{array}: {len(elements) - 3} more, up to {elements[-1]}, in run.summary"
                rows_of[elements[3]] = more
                for element in elements[4:]:
                    del rows_of[element]
        self._text = "\n".join([header, *rows_of.values(), *facts["findings"]])

    def __repr__(self) -> str:
        return self._text


class Run:
    """The draws of a run, and how it ended. Look at `converged` before trusting them.

    Attributes:
        draws: The parameters' draws, chains × draws × parameters.
        log_density: The log density of each draw, chains × draws.
        derived: Each derived quantity's draws, by name.
        modes: The separate modes, the largest first; none if there is only one.
        log_evidence: log Z, with `log_evidence_error`; NaN without a trusted estimate.
        status: converged, completed (its steps), approximate (within the tolerance), not_converged
            or interrupted; for a run that was loaded, also running or failed.
        approximate_error: How far the means and sds of approximate draws may be off, as a share of
            the sd; NaN for exact draws.
        fit: For a run with observations, their bands and residuals; otherwise None.
        misfit: Why the model does not fit them, or None.
    """

    def __init__(
        self, facts: Facts, columns: list[Floats], folder: str | os.PathLike[str] | None
    ) -> None:
        count = len(facts["columns"])
        columns, rest = columns[:count], columns[count:]
        self.fit = _fit.Fit(facts["fit"], rest, facts["chains"]) if rest else None
        self.misfit: str | None = facts.get("misfit")
        shaped = [column.reshape(facts["chains"], -1).copy() for column in columns]
        derived = facts.get("derived", [])
        size = len(columns) - 1 - len(derived)
        self.names: list[str] = facts["columns"][1 : 1 + size]
        self.draws: Floats = np.stack(shaped[1 : 1 + size], axis=-1)
        self.log_density: Floats = shaped[0]
        self.derived: dict[str, Floats] = dict(zip(derived, shaped[1 + size :], strict=True))
        self.summary = Summary(facts)
        self.status: str = facts["status"]
        self.message: str = facts["message"]
        self.warnings: list[str] = facts["warnings"]
        self.seed: int = facts["seed"]
        self.evaluations: int = facts["evaluations"]
        self.modes = [
            Mode(np.array(mode["place"]), mode["share"], mode["share_error"])
            for mode in facts.get("modes", [])
        ]
        self.log_evidence = _number(facts.get("log_evidence"))
        self.log_evidence_error = _number(facts.get("log_evidence_error"))
        self.approximate_error = _number(facts.get("approximate_error"))
        self.folder = None if folder is None else Path(folder).absolute()
        self._facts = facts

    @property
    def converged(self) -> bool:
        """Whether exact draws pass their checks. A run of fixed length needs an ESS of 400."""
        passes = self._facts["meets"] and "doubt" not in self._facts
        return self.status == "converged" or (self.status == "completed" and passes)

    @property
    def flat(self) -> Floats:
        """The draws of all chains together, draws × parameters."""
        return self.draws.reshape(-1, len(self.names))

    @property
    def predictions(self) -> Floats:
        """The simulator's predictions, chains × draws × observations."""
        predictions: Floats = self._fitted().draws[0]
        return predictions

    def _fitted(self) -> _fit.Fit:
        if self.fit is None:
            raise AttributeError("Only a run with observations has predictions.")
        return self.fit

    def plot_fit(self) -> Any:
        """Return a Matplotlib figure of the data, their bands and the residuals."""
        return self._fitted().plot()

    def plot_priors(self, names: Sequence[str] = ()) -> Any:
        """Return a Matplotlib figure of priors against posteriors; by default the first 12."""
        priors = dict(zip(self.names, self._fitted().priors, strict=True))
        free = [name for name in self.names if np.ptp(priors[name]) > 0]
        return _fit.plot_priors({name: (priors[name], self[name]) for name in names or free[:12]})

    def __getitem__(self, name: str) -> Floats:
        """Return a quantity's draws, chains × draws, and then its own shape if it is an array."""
        if name in self.names:
            return self.draws[..., self.names.index(name)]
        if name in self.derived:
            return self.derived[name]
        pattern = re.compile(re.escape(name) + r"((?:\.[1-9]\d*)+)")
        found = filter(None, map(pattern.fullmatch, [*self.names, *self.derived]))
        places = {tuple(int(i) - 1 for i in it[1][1:].split(".")): it[0] for it in found}
        if len({len(place) for place in places}) != 1:
            raise KeyError(name)
        array = np.full((*self.log_density.shape, *(np.max(list(places), axis=0) + 1)), np.nan)
        for place, element in places.items():
            np.moveaxis(array, (0, 1), (-2, -1))[place] = self[element]
        return array

    def __repr__(self) -> str:
        return f"{self.summary}\n{self.message}"

    def to_arviz(self, elements: bool = True) -> Any:
        """Return an InferenceData for ArviZ 0.x, or a DataTree for 1.x.

        An array w is one variable. With `elements`, w.1, w.2 and so on are variables too, and
        parameters that were given no names are only that. A quantity that has the name of a
        dimension, such as chain or draw, gets a trailing underscore.
        """
        import arviz

        names = [*self.names, *self.derived]
        # Numbers that are no indices, as in id.20240101, would make a vast, empty array.
        arrays = {
            array: parts
            for array, parts in _arrays(names).items()
            if _size(array, parts) == len(parts) and not (elements and array == "theta")
        }
        left_out = set() if elements else {part for parts in arrays.values() for part in parts}
        variables = {name: self[name] for name in [*names, *arrays] if name not in left_out}
        groups: Any = {
            "posterior": _rename_reserved_variables(variables),
            "sample_stats": {"lp": self.log_density},
            **(self.fit.groups() if self.fit else {}),
        }
        old = arviz.__version__.startswith("0.")
        data = arviz.from_dict(**groups) if old else arviz.from_dict(groups)
        if not math.isnan(self.approximate_error):
            data["posterior"].attrs["approximate_error"] = self.approximate_error
        return data

    def to_getdist(self, **settings: Any) -> Any:
        """Return an MCSamples with the bounds as ranges. It takes MCSamples's keywords."""
        import getdist

        names = [re.sub(r"[\s*?]", "_", name) for name in [*self.names, *self.derived]]
        periodic = self._facts.get("periodic", {})
        ranges = {
            names[i]: [*pair, True] if self.names[i] in periodic else list(pair)
            for i, pair in enumerate(zip(self._bounds("lower"), self._bounds("upper"), strict=True))
        }
        values = np.dstack([self.draws, *self.derived.values()])
        keywords = {
            "names": [name + "*" * (i >= len(self.names)) for i, name in enumerate(names)],
            "ranges": ranges,
            "sampler": "mcmc",
            **settings,
        }
        return getdist.MCSamples(samples=list(values), loglikes=list(-self.log_density), **keywords)

    def _bounds(self, side: str) -> list[float | None]:
        texts = self._facts["settings"].get(side, "inf").split(",")
        values = [float(text) for text in texts] * (len(self.names) // len(texts))
        return [value if math.isfinite(value) else None for value in values]

    def corner(
        self,
        file: str | os.PathLike[str],
        names: Sequence[str] = (),
        *,
        labels: Mapping[str, str] | None = None,
        truths: Mapping[str, float] | None = None,
        compare: "Run | str | os.PathLike[str] | None" = None,
    ) -> Path:
        """Write a corner plot of up to 12 quantities to a .svg or .pdf file.

        Labels are in TeX. The truths are marked, and the run in `compare` is laid over this one.
        """
        task = self._task("corner", names, labels) | {"file": os.fspath(file)}
        task["truths"] = {name: repr(float(value)) for name, value in (truths or {}).items()}
        if compare is not None:
            task["compare"] = compare._folder() if isinstance(compare, Run) else os.fspath(compare)
        for note in _engine.perform(task)[0]["notes"]:
            warnings.warn(note, stacklevel=2)
        return Path(file)

    def table(
        self,
        format: str = "latex",
        names: Sequence[str] = (),
        *,
        labels: Mapping[str, str] | None = None,
    ) -> str:
        """Return the estimates as a table in latex or markdown, rounded to their errors."""
        if not self.converged and self.status != "approximate":
            warnings.warn(self.message or "The run has not ended.", ConvergenceWarning, 2)
        task = self._task("table", names, labels) | {"format": format}
        return str(_engine.perform(task)[0]["table"])

    def _task(self, name: str, names: Sequence[str], labels: Mapping[str, str] | None) -> Facts:
        task = {"task": name, "folder": self._folder()}
        return {**task, "names": list(names), "labels": dict(labels or {})}

    def _folder(self) -> str:
        if self.folder is None:
            raise ValueError("Plots and tables are made from the run's folder. Sample with out=...")
        return str(self.folder)


def _rename_reserved_variables(variables: dict[str, Floats]) -> dict[str, Floats]:
    """xarray would replace a variable that has the name of a dimension by that one's index."""
    dimensions = {"chain", "draw"} | {
        f"{name}_dim_{axis}" for name, draws in variables.items() for axis in range(draws.ndim - 2)
    }
    renamed = {}
    for name, draws in variables.items():
        key = name
        while key in dimensions or (key != name and key in variables):
            key += "_"
        renamed[key] = draws
    return renamed


def _size(array: str, elements: list[str]) -> int:
    indices = [map(int, element[len(array) + 1 :].split(".")) for element in elements]
    return math.prod(map(max, zip(*indices, strict=True)))


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def load(folder: str | os.PathLike[str]) -> Run:
    """Read the run in a folder, finished or not, from whichever language it was made."""
    facts, columns = _engine.perform({"task": "load", "folder": os.fspath(folder)})
    return Run(facts, columns, folder)
