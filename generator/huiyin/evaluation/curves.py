"""A picture of what each minute of recording gives a voice."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from huiyin.evaluation.plot import save_figure
from huiyin.script.budget.forecast import CurvePoint, Forecast


def plot_forecasts(
    forecasts: Mapping[str, Forecast], path: Path, script: CurvePoint | None = None
) -> None:
    """Save a plot of matched units against minutes, with a line for each name and any `script`.

    A line is dotted until every reply can be spoken.
    """
    figure = Figure((8, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, forecast in forecasts.items():
        points = [(minutes, 100 * matched) for minutes, matched in forecast.curve]
        first = sum(minutes <= forecast.least_minutes for minutes, _ in points) - 1
        [line] = axes.plot(*zip(*points[first:], strict=True), label=name)
        axes.plot(*zip(*points[: first + 1], strict=True), ":", color=line.get_color())
    if script:
        axes.plot(script.minutes, 100 * script.matched, "o", color="black", label="this script")
    axes.set(xlabel="minutes to read", ylabel="units of replies in their right context, %")
    axes.set(xlim=(0, None), ylim=(0, 102))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    save_figure(figure, path)
