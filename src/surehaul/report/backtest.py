"""A backtest as one HTML file: each setting's budget against the cost, period by period."""

import math
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

from surehaul.report.markup import render
from surehaul.wording import backtests
from surehaul.wording.backtests import Document
from surehaul.wording.record import rows_words

# The edges of the plot within a chart, whose labels lie outside them.
_LEFT, _RIGHT, _TOP = 62.0, 960.0, 12.0
_MOST_PERIOD_LABELS = 8


class Chart(NamedTuple):
    """In the units of its SVG."""

    bottom: float
    xs: list[float]  # by trial
    budgets: list[float]
    costs: list[float]
    levels: list[tuple[float, str]]
    periods: list[tuple[float, str]]


class Panel(NamedTuple):
    setting: Document
    trials: list[Document]
    money: Chart
    shares: Chart  # each cost over its budget


def render_backtest(document: Document) -> str:
    return render(
        "backtest.html",
        document=document,
        words=backtests,
        rows=rows_words(document),
        panels=[_panel(document, setting) for setting in backtests.tried_settings(document)],
        left=_LEFT,
        right=_RIGHT,
        styles=files("surehaul.report").joinpath("static", "report.css").read_text("utf-8"),
    )


def _panel(document: Document, setting: Document) -> Panel:
    key = setting["risk"], setting["correlation"] is None
    trials = [each for each in document["trials"] if (each["risk"], each["estimated"]) == key]
    periods, budgets, costs = (
        [trial[name] for trial in trials] for name in ("period", "budget", "cost")
    )
    shares = [cost / budget if budget else 1.0 for cost, budget in zip(costs, budgets, strict=True)]
    return Panel(
        setting,
        trials,
        _chart(periods, budgets, costs, 290, _short_money),
        _chart(periods, [1.0] * len(trials), shares, 170, lambda share: f"{100 * share:,.6g}%"),
    )


def _chart(
    periods: list[str],
    budgets: list[float],
    costs: list[float],
    bottom: float,
    label: Callable[[float], str],
) -> Chart:
    levels = _round_levels(min(*budgets, *costs), max(*budgets, *costs))

    def y(value: float) -> float:
        return round(bottom - (bottom - _TOP) * (value - levels[0]) / (levels[-1] - levels[0]), 1)

    width = (_RIGHT - _LEFT) / len(periods)
    xs = [round(_LEFT + width * (at + 0.5), 1) for at in range(len(periods))]
    return Chart(
        bottom,
        xs,
        list(map(y, budgets)),
        list(map(y, costs)),
        [(y(level), label(level)) for level in levels],
        list(zip(xs, periods, strict=True))[:: math.ceil(len(xs) / _MOST_PERIOD_LABELS)],
    )


def _round_levels(low: float, high: float) -> list[float]:
    """A few evenly spaced round numbers that span the range."""
    span = max(high - low, high / 100) or 1.0
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * size for size in (1, 2, 5, 10) if 5.001 * power * size >= span)
    first = math.floor(low / step)
    return [step * at for at in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _short_money(value: float) -> str:
    size, sign = next(
        each for each in ((1e9, "bn"), (1e6, "m"), (1e3, "k"), (0, "")) if value >= each[0]
    )
    return f"{value / (size or 1):,.6g}{sign}"
