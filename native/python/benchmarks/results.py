"""The runs of the comparison, as tables and as a plot."""

import json
import math
from pathlib import Path
from statistics import median
from typing import NamedTuple

#: A run is right if no mean or sd is off by this share of the sd, as in the survey.
RIGHT = 0.25


class Case(NamedTuple):
    kind: str
    target: str
    sampler: str
    budget: int | None


class Trial(NamedTuple):
    case: Case
    seed: int
    evaluations: int
    rounds: float
    error: float
    converged: bool | None
    failure: str = ""


def read(file: Path) -> list[Trial]:
    rows = map(json.loads, file.read_text().splitlines() if file.exists() else [])
    return [Trial(Case(*row[0]), *row[1:]) for row in rows]


def _cell(trials: list[Trial]) -> str:
    """Give the medians of evaluations, rounds and error, and a mark for each doubtful run."""
    if not trials:
        return ""
    if not math.isfinite(median(run.error for run in trials)):
        return "no draws"
    counts = (median(run.evaluations for run in trials), median(run.rounds for run in trials))
    rounded = " / ".join(f"{float(f'{count:.3g}'):,.0f}" for count in counts)
    marks = sorted(
        "?" if run.converged is False else "!" if run.converged and run.error > RIGHT else ""
        for run in trials
    )
    return f"{rounded} / {median(run.error for run in trials):.2f} {''.join(marks)}".strip()


def tables(cases: list[Case], trials: list[Trial]) -> str:
    lines = ["Evaluations / rounds / error. ?: not converged by its own rule. !: wrong, unnoticed."]
    for kind in dict.fromkeys(case.kind for case in cases):
        own = [case for case in cases if case.kind == kind]
        targets = list(dict.fromkeys(case.target for case in own))
        lines += ["", f"| {kind} | {' | '.join(targets)} |", "|---" * (len(targets) + 1) + "|"]
        for sampler, budget in dict.fromkeys((case.sampler, case.budget) for case in own):
            cells = (
                _cell([run for run in trials if run.case == (kind, target, sampler, budget)])
                for target in targets
            )
            name = f"{sampler}, at most {budget:,}" if budget else sampler
            lines.append(f"| {name} | {' | '.join(cells)} |")
    failures = (f"{run.case}, seed {run.seed}: {run.failure}" for run in trials if run.failure)
    return "\n".join([*lines, *failures])


def plot(trials: list[Trial], targets: tuple[str, ...], file: str) -> None:
    """Draw each sampler's medians, with a line through those of its budgets."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.5, 4), layout="constrained")
    panels = figure.subplots(1, len(targets), sharex=True, sharey=True)
    names = sorted(
        {run.case.sampler for run in trials}, key=lambda it: (it[:4] != "vbam", it.lower())
    )
    for axes, target in zip(panels, targets, strict=True):
        for k, (name, marker) in enumerate(zip(names, "osD^v<>PX*h", strict=False)):
            own = [run for run in trials if run.case[1:3] == (target, name)]
            runs = [[run for run in own if run.case == case] for case in {run.case for run in own}]
            points = sorted(
                (median(run.evaluations for run in some), median(run.error for run in some))
                for some in runs
            )
            axes.plot(
                [point[0] for point in points],
                [point[1] for point in points],
                marker=marker,
                color=f"C{k - 1}" if k else "black",
                linewidth=2.5 if name.startswith("vbam") else 1,
                label=name if target == targets[0] else None,
            )
        axes.axhline(RIGHT, color="grey", linestyle=":")
        axes.set(xscale="log", yscale="log", xlabel="Evaluations", title=target)
    panels[0].set_ylabel("Worst error of a mean or an sd, in sds")
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(file, metadata={"Date": None} if file.endswith(".svg") else None)
