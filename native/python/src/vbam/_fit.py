"""What a calibration says of its observations."""

from typing import Any

import numpy as np

from ._engine import Facts, Floats


class Fit(dict[str, Any]):
    """Columns with an entry for each observation, ready for ``pandas.DataFrame(run.fit)``.

    They are series, x and value; fitted, the median prediction, with fitted_q5 and fitted_q95;
    predictive_q5 and predictive_q95, for a new observation; and residual.
    """

    def __init__(self, facts: Facts, arrays: list[Floats], chains: int) -> None:
        super().__init__(
            (key, np.array(values, dtype=str if key == "series" else float))
            for key, values in facts["table"].items()
        )
        self._x_name, self.priors = facts["x_name"], np.array(facts["priors"], dtype=float)
        shape = (facts["arrays"], len(arrays[0]) // facts["arrays"] // chains, chains, len(arrays))
        #: The predictions; under a built-in noise also new observations and log likelihoods.
        self.draws = np.stack(arrays, axis=-1).reshape(shape).swapaxes(1, 2)

    def groups(self) -> dict[str, dict[str, Floats]]:
        """Return ArviZ's groups. All but the predictions hold only the rows that have a value."""
        fitted = ~np.isnan(self["value"])
        groups = {
            "observed_data": {"y": self["value"][fitted]},
            "predictions": {"prediction": self.draws[0]},
        }
        names = ("posterior_predictive", "log_likelihood")
        for name, draws in zip(names, self.draws[1:], strict=False):
            groups[name] = {"y": draws[..., fitted]}
        return groups

    def plot(self) -> Any:
        """Return a Matplotlib figure of each series' data, bands and residuals."""
        from matplotlib import pyplot

        names = list(dict.fromkeys(self["series"]))
        figure, axes = pyplot.subplots(
            len(names), 2, figsize=(10, 3 * len(names)), squeeze=False, layout="constrained"
        )
        for name, (left, right) in zip(names, axes, strict=True):
            rows = np.flatnonzero(self["series"] == name)
            own = {key: it[rows[np.argsort(self["x"][rows])]] for key, it in self.items()}
            for band, alpha in (("predictive", 0.15), ("fitted", 0.4)):
                ends = own[band + "_q5"], own[band + "_q95"]
                if not np.isnan(ends).all():
                    label = f"{band}, 90%"
                    left.fill_between(own["x"], *ends, color="C0", alpha=alpha, label=label)
            left.plot(own["x"], own["fitted"], "C0")
            left.plot(own["x"], own["value"], "k.", label="observed")
            left.set(xlabel=_plain(self._x_name), ylabel=_plain(name) or "value")
            right.axhline(0, color="grey")
            right.plot(own["x"], own["residual"], "k.")
            right.set(xlabel=_plain(self._x_name), ylabel="residual")
        axes[0, 0].legend()
        return figure


def _plain(text: str) -> str:
    """Matplotlib would take dollars for mathematics."""
    return str(text).replace("$", r"\$")


def plot_priors(pairs: dict[str, tuple[Floats, Floats]]) -> Any:
    """Return a Matplotlib figure of some parameters' prior quantiles and posterior draws."""
    from matplotlib import pyplot

    rows = -(-len(pairs) // 3)
    figure = pyplot.figure(figsize=(10, 2.2 * rows), layout="constrained")
    for k, (name, (quantiles, draws)) in enumerate(pairs.items(), 1):
        axes = figure.add_subplot(rows, 3, k)
        axes.hist(draws.ravel(), 40, density=True, label="posterior")
        room, limits = np.ptp(draws), axes.get_ylim()
        with np.errstate(divide="ignore"):
            density = 1 / len(quantiles) / np.gradient(quantiles)
        axes.plot(quantiles, density, label="prior")
        low, high = max(quantiles[0], draws.min() - room), min(quantiles[-1], draws.max() + room)
        axes.set(xlim=(min(low, draws.min()), max(high, draws.max())), ylim=limits)
        axes.set(xlabel=_plain(name), yticks=[])
    figure.axes[0].legend()
    return figure
